/* What nested dissection does to a piece of a graph. Each step is sequential, depends on its
 * arguments alone, and may run on many threads at once. */
#ifndef SPICA_LIB_ORDER_PIECES_H
#define SPICA_LIB_ORDER_PIECES_H

#include "lib/order/weighted.h"

#include <stdbool.h>

/* A weighted graph with the 32-bit offsets that SCOTCH reads. */
struct scotch_graph {
    int32_t n;
    const int32_t *start;
    const int32_t *adjacent;
    const int32_t *weight;
};

static inline int32_t weight_at(const struct scotch_graph *graph, int32_t v)
{
    return graph->weight ? graph->weight[v] : 1;
}

/* Some vertices of a graph, which have a run of places in the order. */
struct piece {
    int32_t *vertices;
    int32_t size;
    int depth; /* the separators above it */
};

/* Fails if the library's integers are not those of the header that we were compiled with. */
spica_status check_scotch(void);

/* The most neighbours, over all its vertices, of a piece for SCOTCH, whose coarsening doubles that
 * count in 32 bits. */
enum { MOST_SCOTCH_NEIGHBOURS = INT32_MAX / 2 };

/* Rearrange the piece into two halves with no edge between them, then their separator, and give the
 * ends of the halves. They leave those at zero if they find no separator. */
spica_status bisect_by_scotch(const struct scotch_graph *graph, struct piece piece,
                              int32_t ends[2]);
spica_status bisect_by_levels(const struct scotch_graph *graph, struct piece piece,
                              int32_t ends[2]);

/* Rearranges such a piece, whose halves end at `ends`, around a better separator near by if it
 * finds one. */
spica_status tighten_separator(const struct scotch_graph *graph, struct piece piece,
                               int32_t ends[2]);

/* Rearrange the piece into an elimination order, given that its neighbours come later. */
spica_status order_piece(const struct scotch_graph *graph, struct piece piece);
spica_status order_by_camd(const struct scotch_graph *graph, struct piece piece);

#endif
