/* Tests that all ranks of mpirun run together. A failure on any ends them all. */
#ifndef SPICA_TESTS_LIB_DISTRIBUTE_RANKS_H
#define SPICA_TESTS_LIB_DISTRIBUTE_RANKS_H

#include "spica/mpi.h"
#include "tests/support/problems.h"

/* Of MPI_COMM_WORLD. */
extern int rank, ranks;

/* These start and finalize MPI. Only rank 0 prints its results. */
void ranks_begin(int thread_level);
int ranks_end(int failed);

/* Every rank has the matrix here, but only rank 0 gives it. */
spica_factor *empty_factor_on(MPI_Comm communicator, const struct sparse *a, const char *settings);
spica_factor *factor_on(MPI_Comm communicator, const struct sparse *a, const char *settings);
spica_status refactor_on(MPI_Comm communicator, spica_factor *factor, const struct sparse *a);

/* Solves for the right-hand side of digests_from(), which must be accurate on every rank. */
struct digests digests_on(MPI_Comm communicator, const spica_factor *factor,
                          const struct sparse *a);

double sum_of_ranks(double value);
double most_of_ranks(double value);

#endif
