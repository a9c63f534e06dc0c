/* A Schur complement, and the two halves of a solve around it. */
#ifndef SPICA_LIB_EXTRACT_COMPLEMENT_H
#define SPICA_LIB_EXTRACT_COMPLEMENT_H

#include "lib/solve/solve.h"

spica_status complement_write(const spica_factor *factor, double *c, int64_t ldc);

/* Here the columns' x is G, of m rows. */
spica_status complement_condense(const spica_factor *factor, const struct columns *columns);

spica_status complement_expand(const spica_factor *factor, const struct columns *columns,
                               const double *y, int64_t ldy);

#endif
