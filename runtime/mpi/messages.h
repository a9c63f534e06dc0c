/* The transfers within a job, on StarPU-MPI. See struct transport. */
#ifndef SPICA_RUNTIME_MPI_MESSAGES_H
#define SPICA_RUNTIME_MPI_MESSAGES_H

#include "runtime/transport.h"

void letters_begin(const struct cluster *cluster, double patience);
void letters_post(const struct cluster *cluster, struct letter letter);
void letters_end(const struct cluster *cluster);

/* A tag of MPI's that StarPU-MPI does not use. */
int letters_free_tag(void);

#endif
