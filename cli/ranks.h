/* Starting and ending MPI, for the command's --mpi. */
#ifndef SPICA_CLI_RANKS_H
#define SPICA_CLI_RANKS_H

#include "runtime/cluster.h"

/* Starts MPI, and gives the cluster (runtime/cluster.h) of MPI_COMM_WORLD, which the caller does
 * not free. It fails in a build without MPI. */
spica_status join_ranks(struct cluster **cluster);

/* Finalizes MPI. All ranks call it, even after a failure, since they share one exit status. */
void leave_ranks(void);

#endif
