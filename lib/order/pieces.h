/* The steps of nested dissection on one piece, a subset of a graph's vertices. Each step is
 * sequential and depends on its arguments alone, so threads may work on different pieces at once.
 * The steps fail only for lack of memory, and may then leave the error message to their caller. */
#ifndef SPICA_LIB_ORDER_PIECES_H
#define SPICA_LIB_ORDER_PIECES_H

#include "lib/order/weighted.h"

#include <stdbool.h>

/* A weighted graph with 32-bit offsets, as SCOTCH reads them. */
struct narrow_graph {
    int32_t n;
    const int32_t *start;
    const int32_t *adjacent;
    const int32_t *weight;
};

static inline int32_t weight_at(const struct narrow_graph *graph, int32_t v)
{
    return graph->weight ? graph->weight[v] : 1;
}

/* A piece's vertices are a contiguous part of the elimination order under construction. The steps
 * permute them in place. */
struct piece {
    int32_t *vertices;
    int32_t size;
    int depth; /* the number of bisections that led to it */

    /* For the multilevel method: its own graphs (hierarchy.h), which it owns, and whether levels of
     * breadth-first searches have proved poor separators in its ancestors. */
    struct hierarchy *hierarchy;
    bool shuns_levels;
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
spica_status bisect_by_scotch(const struct narrow_graph *graph, struct piece piece,
                              int32_t ends[2]);
spica_status bisect_by_levels(const struct narrow_graph *graph, struct piece piece,
                              int32_t ends[2]);

/* Looks for a better separator near that of a bisected piece, and permutes the piece and updates
 * `ends` to match. A failure leaves both as they were. */
spica_status tighten_separator(const struct narrow_graph *graph, struct piece piece,
                               int32_t ends[2]);

/* Both permute the piece into a fill-reducing order, given that its neighbours outside it are
 * eliminated later. The first uses SCOTCH's nested dissection, and the second minimum degree. */
spica_status order_piece(const struct narrow_graph *graph, struct piece piece);
spica_status order_by_camd(const struct narrow_graph *graph, struct piece piece);

/* As order_by_camd(), for many small pieces. `local` is workspace with a zero for each vertex of
 * the graph, before the call and after it. */
spica_status order_by_camd_in(const struct narrow_graph *graph, struct piece piece, int32_t *local);

/* The multilevel method, for a piece that has a hierarchy, or else is the whole graph. Both free
 * that hierarchy, after a failure too. The first permutes the piece into two halves and their
 * separator, and sets `halves`, which start as zeros; if it finds no bisection it orders the piece
 * instead. The second dissects the piece all the way down. */
spica_status split_multilevel(const struct narrow_graph *graph, struct piece piece,
                              struct piece halves[2]);
spica_status order_multilevel(const struct narrow_graph *graph, struct piece piece);

#endif
