/* Vertex separators of one graph: growing a first one, and improving it by moving single vertices.
 */
#ifndef SPICA_LIB_ORDER_SEPARATOR_H
#define SPICA_LIB_ORDER_SEPARATOR_H

#include "lib/order/hierarchy.h"

#include <math.h>

/* A bisection of a graph that has weights. All arrays have room for the graph that it was created
 * for, and so serve its coarser levels too. */
struct bisection {
    const struct narrow_graph *graph;
    unsigned char *part; /* each vertex's enum part */
    int64_t weight[PARTS];
    int32_t *separator, size; /* the vertices of the separator, and their number */

    double largest_share; /* of the two halves' weight, that either may have */

    /* Workspace: a heap of the separator by gain, each vertex's place in it, and a log of moves. */
    struct candidate {
        int32_t gain, vertex;
    } * heap;
    int32_t *place, *log;
};

/* Call bisection_free() after a failure too. */
spica_status bisection_create(struct bisection *bisection, int32_t n);
void bisection_free(struct bisection *bisection);

/* The cost of a separator S between halves A and B, which is to be minimized: (|S| + 1/2)^2 / (|A|
 * |B|). It rewards even halves, so that the separator does not just slide to where the graph is
 * thin. The 1/2 keeps that reward for an empty separator. */
static inline double bisection_cost(const int64_t weight[PARTS])
{
    const double separator = (double)weight[SEPARATOR] + 0.5;
    const double halves = (double)weight[FIRST_HALF] * (double)weight[SECOND_HALF];
    return halves > 0 ? separator * separator / halves : INFINITY;
}

/* Sets the weights and the separator's list from `part`. */
void bisection_recount(struct bisection *bisection);

/* Grows the first half breadth first from a vertex, until it weighs as much as the second. */
void bisection_grow(struct bisection *bisection, int32_t seed);

/* Improves the separator in at most `passes` passes. Each gives up after `most_misses` moves in a
 * row that bring no gain. */
void bisection_refine(struct bisection *bisection, int passes, int32_t most_misses);

#endif
