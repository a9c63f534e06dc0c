/* The ranks' parts of a matrix, put together on rank 0. */
#ifndef SPICA_LIB_DISTRIBUTE_GATHER_H
#define SPICA_LIB_DISTRIBUTE_GATHER_H

#include "runtime/cluster.h"

struct gathered {
    spica_matrix view; /* on other ranks only its order is set */
    int32_t *rows, *columns;
    double *values;
};

/* Checks each rank's view, which on a cluster may be null, and lists their entries rank after rank.
 * Free the result after a failure too. */
spica_status gather_matrix(struct cluster *cluster, const spica_matrix *a, bool needs_values,
                           struct gathered *whole);
void gathered_free(struct gathered *whole);

#endif
