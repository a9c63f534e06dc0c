/* The entry points that take a cluster, which may be null. */
#ifndef SPICA_LIB_API_PHASES_H
#define SPICA_LIB_API_PHASES_H

#include "lib/solve/summed.h"

spica_status analyse_on(struct cluster *cluster, const spica_matrix *a,
                        const spica_options *options, spica_analysis **analysis);

/* `rows` is null for all of them. */
spica_status solve_on(const spica_factor *factor, struct operation operation,
                      const struct own_rows *rows, const struct columns *columns);

spica_status solve_system_on(struct cluster *cluster, const spica_matrix *a,
                             const spica_options *options, int64_t count, const double *b,
                             double *x);

#endif
