/* The transfers within a job, on StarPU-MPI. See struct transport. */
#ifndef SPICA_RUNTIME_MPI_MESSAGES_H
#define SPICA_RUNTIME_MPI_MESSAGES_H

#include "runtime/transport.h"

/* The `begin`, `post` and `end` of the MPI transport. Their state is the process's, so they serve
 * one job at a time. */
void messages_begin(const struct cluster *cluster, double polling_interval);
void messages_post(const struct cluster *cluster, struct message message);
void messages_end(const struct cluster *cluster);

/* A tag of MPI's that StarPU-MPI does not use. */
int messages_free_tag(void);

#endif
