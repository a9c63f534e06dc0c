/* The three entry points that serial and MPI callers share. A cluster is the set of ranks that
 * share a factorization (runtime/cluster.h), and a null one is this process alone. On a cluster
 * these calls are collective, follow spica/mpi.h, and return the same status on all ranks. */
#ifndef SPICA_LIB_API_PHASES_H
#define SPICA_LIB_API_PHASES_H

#include "lib/solve/summed.h"

/* spica_analyse() on a cluster, which must outlive the analysis and its factors. The caller frees
 * `*analysis`, which is null after a failure. */
spica_status analyse_on(struct cluster *cluster, const spica_matrix *a,
                        const spica_options *options, spica_analysis **analysis);

/* Applies `operation` (a solve, the inverse, or one part of it) to the columns of b, on the
 * factor's cluster. `rows` lists the variables that the rows of this rank's b and x stand for, or
 * is null for all n in order. has_solution() tells from the status whether x was written. */
spica_status solve_on(const spica_factor *factor, struct operation operation,
                      const struct own_rows *rows, const struct columns *columns);

/* spica_solve_system() on a cluster. It keeps neither the analysis nor the factor. */
spica_status solve_system_on(struct cluster *cluster, const spica_matrix *a,
                             const spica_options *options, int64_t count, const double *b,
                             double *x);

#endif
