/* Puts the ranks' parts of a matrix together on rank 0. */
#ifndef SPICA_LIB_DISTRIBUTE_GATHER_H
#define SPICA_LIB_DISTRIBUTE_GATHER_H

#include "runtime/cluster.h"

struct gathered {
    spica_matrix view; /* the whole matrix on rank 0; on other ranks only `n` is set */

    /* The arrays that were allocated for the view, or null. */
    int32_t *rows, *columns;
    double *values;
};

/* Checks each rank's part `a` with view_check(), and gives rank 0 a view of all their entries, rank
 * after rank. The call is collective. On a cluster `a` may be null on some ranks, and the other
 * parts must agree in order, triangle and base.
 *
 * If rank 0 has all entries, or the cluster is null, nothing is copied and the view borrows the
 * arrays of `a`. Call gathered_free() after a failure too. */
spica_status gather_matrix(struct cluster *cluster, const spica_matrix *a, bool needs_values,
                           struct gathered *whole);
void gathered_free(struct gathered *whole);

#endif
