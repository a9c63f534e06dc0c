/* Clusters made of MPI communicators. Only if SPICA_HAVE_MPI. */
#ifndef SPICA_RUNTIME_MPI_WORLD_H
#define SPICA_RUNTIME_MPI_WORLD_H

#include "runtime/transport.h"

#include <mpi.h>

/* The cluster of a communicator's ranks, which all call this. It starts MPI if need be.
 *
 * StarPU-MPI listens for ever on each communicator that it has seen, so it gets a duplicate that is
 * never freed. There is one, with its cluster, for each list of ranks. */
spica_status world_open(MPI_Comm communicator, struct cluster **cluster);

/* Ends MPI now, whatever the exit status will be. All ranks call it. */
void world_finalize(void);

/* That duplicate. An error on it ends the job, so calls on it need no check. */
MPI_Comm world_communicator(const struct cluster *cluster);

extern const struct transport mpi_transport;

#endif
