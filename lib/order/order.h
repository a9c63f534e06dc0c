/* Fill-reducing orderings P, with the elimination tree and the column counts of P A P^T = L L^T. */
#ifndef SPICA_LIB_ORDER_ORDER_H
#define SPICA_LIB_ORDER_ORDER_H

#include "lib/matrix/graph.h"
#include "spica/spica.h"

enum ordering {
    ORDERING_AUTO,
    ORDERING_SCOTCH,
    ORDERING_METIS,
    ORDERING_LEVELS,
    ORDERING_MULTILEVEL,
    ORDERING_AMD,
    ORDERING_NATURAL,
    ORDERING_MATCHING, /* lib/analyse carries this out, with order_graph_in_pairs() */
    ORDERING_GIVEN,    /* the caller's permutation; see elimination_from_order() */
};

/* An elimination order and the shape of its Cholesky factor. Columns are numbered in a postorder
 * of the tree. */
struct elimination {
    enum ordering ordering; /* the method that made it, never ORDERING_AUTO */
    int32_t *order;         /* order[k] is the vertex eliminated k-th */
    int32_t *parent;        /* the parent of column k, or -1 */
    int32_t *count;         /* the entries in column k of L, diagonal included */
    int64_t entries;        /* the sum of the counts: the entries of L */
    double flops;           /* the sum of their squares */
};

/* Orders the graph by `ordering`, which is neither ORDERING_MATCHING nor ORDERING_GIVEN, on at most
 * `threads` threads. The result depends on the graph and the method alone. The caller releases it
 * with elimination_free(); after a failure it is empty. */
spica_status order_graph(const struct graph *graph, enum ordering ordering, int threads,
                         struct elimination *result);

/* As order_graph(), but keeps pairs of vertices together. partner[v] is the other vertex of v's
 * pair, or -1. The two get consecutive columns, the first being a child of the second. The tree and
 * the counts are those of the graph in which they are adjacent and both have the neighbours of
 * either. A pair that is dense in that graph is ordered last, like any dense vertex. */
spica_status order_graph_in_pairs(const struct graph *graph, const int32_t *partner,
                                  enum ordering ordering, int threads, struct elimination *result);

/* Computes the tree and the counts for a permutation, where order[k] is the vertex eliminated k-th.
 * The result holds a postordered copy of it, which has the same fill, and is marked ORDERING_GIVEN.
 * The caller releases it with elimination_free(); after a failure it is empty. */
spica_status elimination_from_order(const struct graph *graph, const int32_t *order,
                                    struct elimination *result);

/* Releases the arrays and empties the struct. */
void elimination_free(struct elimination *elimination);

#endif
