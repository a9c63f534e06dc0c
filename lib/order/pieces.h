/* The two things that SCOTCH does for nested dissection. Each is sequential, depends on its
 * arguments alone, and may run on many threads at once. */
#ifndef SPICA_LIB_ORDER_PIECES_H
#define SPICA_LIB_ORDER_PIECES_H

#include "lib/order/weighted.h"

/* A weighted graph with the 32-bit offsets that SCOTCH reads. */
struct scotch_graph {
    int32_t n;
    const int32_t *start;
    const int32_t *adjacent;
    const int32_t *weight;
};

/* Some vertices of a graph, which have a run of places in the order. */
struct piece {
    int32_t *vertices;
    int32_t size;
    int depth; /* the separators above it */
};

/* Rearranges the piece into two halves with no edge between them, then their separator. The
 * halves are empty if there is no separator. */
spica_status bisect_piece(const struct scotch_graph *graph, struct piece piece,
                          struct piece halves[2]);

/* Rearranges such a piece, whose halves end at `ends`, around a better separator near by if it
 * finds one. */
spica_status tighten_separator(const struct scotch_graph *graph, struct piece piece,
                               int32_t ends[2]);

/* Rearranges the piece into an elimination order, given that its neighbours come later. */
spica_status order_piece(const struct scotch_graph *graph, struct piece piece);

#endif
