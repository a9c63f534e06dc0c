/* The steps of nested dissection on one piece, a subset of a graph's vertices. Each step is
 * sequential and depends on its arguments alone, so threads may work on different pieces at once.
 * The steps fail only for lack of memory, and may then leave the error message to their caller. */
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

/* A piece's vertices are a contiguous part of the elimination order under construction. The steps
 * permute them in place. */
struct piece {
    int32_t *vertices;
    int32_t size;
    int depth; /* the number of bisections that led to it */
};

/* Fails with SPICA_ERROR_RESOURCE if the SCOTCH library that was loaded does not have the 32-bit
 * integers of the header that Spica was compiled with. */
spica_status check_scotch(void);

/* The largest sum of degrees in a piece that SCOTCH is given. Its coarsening doubles that sum in 32
 * bits. */
enum { MOST_SCOTCH_NEIGHBOURS = INT32_MAX / 2 };

/* Both permute the piece into two halves with no edge between them, followed by their separator,
 * which may be empty. The halves are at the positions [0, ends[0]) and [ends[0], ends[1]). `ends`
 * must be zero on entry, and is zero on return if no bisection was found. */
spica_status bisect_by_scotch(const struct scotch_graph *graph, struct piece piece,
                              int32_t ends[2]);
spica_status bisect_by_levels(const struct scotch_graph *graph, struct piece piece,
                              int32_t ends[2]);

/* Looks for a better separator near that of a bisected piece, and permutes the piece and updates
 * `ends` to match. A failure leaves both as they were. */
spica_status tighten_separator(const struct scotch_graph *graph, struct piece piece,
                               int32_t ends[2]);

/* Both permute the piece into a fill-reducing order, given that its neighbours outside it are
 * eliminated later. The first uses SCOTCH's nested dissection, and the second minimum degree. */
spica_status order_piece(const struct scotch_graph *graph, struct piece piece);
spica_status order_by_camd(const struct scotch_graph *graph, struct piece piece);

#endif
