/* The command under mpirun. */
#ifndef SPICA_CLI_RANKS_H
#define SPICA_CLI_RANKS_H

#include "runtime/cluster.h"

/* Starts MPI, and gives the cluster of all ranks. */
spica_status join_ranks(struct cluster **cluster);

/* Finalizes it, whatever the exit status will be, since that is the same on all. */
void leave_ranks(void);

#endif
