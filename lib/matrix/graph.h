/* The adjacency graph of a symmetric matrix, which the orderings work on. */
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

/* Builds the graph of a view that has passed view_check(). A stored off-diagonal entry a(i,j) joins
 * i and j, whatever its value. An index out of range or in the wrong triangle gives
 * SPICA_ERROR_INPUT. The caller calls graph_free(), after a failure too. */
spica_status graph_from_view(const spica_matrix *a, struct graph *graph);

/* Releases the arrays and empties the graph. */
void graph_free(struct graph *graph);

#endif
