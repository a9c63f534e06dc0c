#ifndef SPICA_LIB_MATRIX_GRAPH_H
#define SPICA_LIB_MATRIX_GRAPH_H

#include "spica/spica.h"

/* The off-diagonal pattern of a symmetric matrix. The neighbours of v are adjacent[start[v]] to
 * adjacent[start[v + 1] - 1], in ascending order and without repeats. */
struct graph {
    int32_t n;
    int64_t *start;
    int32_t *adjacent;
};

/* The graph of a checked view. Free it after a failure too. */
spica_status graph_from_view(const spica_matrix *a, struct graph *graph);

/* Releases the arrays and empties the graph. */
void graph_free(struct graph *graph);

#endif
