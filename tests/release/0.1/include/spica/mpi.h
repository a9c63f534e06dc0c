/* Spica on the ranks of an MPI communicator, each of which holds a part of the factor.
 *
 * With an analysis from spica_mpi_analyse(), these calls of <spica/spica.h> are collective:
 *
 *     spica_factor_create   spica_factorize       spica_solve   spica_solve_part
 *     spica_factor_order    spica_factor_pivots   spica_factor_condition
 *     the statistic factor_digest
 *
 * All ranks make them in the same order, a process makes one at a time, and they return the same
 * status everywhere. All other calls concern one rank alone.
 *
 * A is the sum of the ranks' matrices, which must have the same order, triangle and base; B is the
 * sum of their right-hand sides. A rank that has no part of one passes null. So whole input comes
 * from one rank only. Each rank whose x is not null gets the whole solution. */
#ifndef SPICA_MPI_H
#define SPICA_MPI_H

#include <mpi.h>
#include <spica/spica.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Analyses for the ranks of an intracommunicator, which the caller may free afterwards. If MPI has
 * not been started, Spica starts it, and finalizes it at exit. An order is rank 0's to give. */
SPICA_API spica_status spica_mpi_analyse(MPI_Comm communicator, const spica_matrix *a,
                                         const spica_options *options, spica_analysis **analysis);

/* spica_solve() for vectors that are spread over the ranks. This rank's b and x have `rows` rows,
 * which stand for the listed variables, counted from the matrix's base. Ranks may list the same
 * variable: their values of b are summed, and each gets x. */
SPICA_API spica_status spica_mpi_solve_rows(const spica_factor *factor, int64_t rows,
                                            const int32_t *variables, int64_t count,
                                            const double *b, int64_t ldb, double *x, int64_t ldx);

/* Analyses, factors and solves, like spica_solve_system(). */
SPICA_API spica_status spica_mpi_solve_system(MPI_Comm communicator, const spica_matrix *a,
                                              const spica_options *options, int64_t count,
                                              const double *b, double *x);

#ifdef __cplusplus
}
#endif

#endif
