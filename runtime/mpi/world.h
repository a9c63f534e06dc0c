/* Clusters made of MPI communicators. Only if SPICA_HAVE_MPI. */
#ifndef SPICA_RUNTIME_MPI_WORLD_H
#define SPICA_RUNTIME_MPI_WORLD_H

#include "runtime/transport.h"

#include <mpi.h>

/* Sets `*cluster` to the cluster of an intracommunicator's ranks, which must all call this. It
 * starts MPI if need be. The caller does not free the cluster.
 *
 * StarPU-MPI listens for ever on each communicator that it has seen, so it gets a duplicate that is
 * never freed. There is one duplicate, with its cluster, for each list of ranks. */
spica_status world_open(MPI_Comm communicator, struct cluster **cluster);

/* Ends MPI now, whatever the exit status will be. All ranks call it. */
void world_finalize(void);

/* The cluster's duplicate communicator. An error on it aborts the program, so calls on it need no
 * check. */
MPI_Comm world_communicator(const struct cluster *cluster);

extern const struct transport mpi_transport;

#endif
