/* Graphs whose vertices may each stand for several rows of A, and the reductions that precede an
 * ordering: merging vertices, and removing dense ones. */
#ifndef SPICA_LIB_ORDER_WEIGHTED_H
#define SPICA_LIB_ORDER_WEIGHTED_H

#include "lib/order/order.h"

struct weighted_graph {
    struct graph graph;
    int32_t *weight; /* the rows that each vertex stands for, or null for one each */
};

static inline int32_t weight_of(const struct weighted_graph *graph, int32_t v)
{
    return graph->weight ? graph->weight[v] : 1;
}

static inline int32_t degree_of(const struct graph *graph, int32_t v)
{
    return (int32_t)(graph->start[v + 1] - graph->start[v]);
}

/* The total length of the adjacency lists, which is twice the number of edges. */
static inline int64_t adjacency_size(const struct graph *graph)
{
    return graph->n > 0 ? graph->start[graph->n] : 0;
}

/* A partition of a graph's vertices into classes, and the quotient graph, which has one vertex for
 * each class, weighted by its size. If nothing was merged, `quotient` borrows the arrays of the
 * original graph and has no weights, and `leader` and `next` must not be read. */
struct compression {
    struct weighted_graph quotient;
    int32_t *leader; /* the least original vertex of each class */
    int32_t *next;   /* the next original vertex of the same class, or -1 */
};

/* Merges indistinguishable vertices: those that are adjacent and have the same other neighbours. It
 * merges none unless that removes at least a quarter of the vertices. `graph` must outlive the
 * result, which the caller releases with compression_free(). After a failure the result is
 * empty. */
spica_status compress_graph(const struct graph *graph, struct compression *result);
void compression_free(struct compression *compression);

/* As compress_graph(), but the classes are the given pairs and the remaining single vertices.
 * partner[v] is the other vertex of v's pair, or -1. A pair has the neighbours of both its
 * members. */
spica_status merge_pairs(const struct graph *graph, const int32_t *partner,
                         struct compression *result);

/* Replaces an elimination of the quotient by one of the original graph, which has n vertices. The
 * members of a class get consecutive columns. A failure leaves `elimination` as it was. */
spica_status expand_elimination(const struct compression *compression, int32_t n,
                                struct elimination *elimination);

/* A graph without its dense vertices. If there are none, `graph` borrows the arrays of the whole
 * graph and `original` is null. */
struct sparse_part {
    struct weighted_graph graph;
    int32_t *original; /* the vertices of the whole: those kept, then the dense ones */
};

/* Removes the vertices whose degree is far above the mean or above 10 sqrt(n); dense.c has the
 * rule. `whole` must outlive the result, which the caller releases with sparse_part_free(). After a
 * failure the result is empty. */
spica_status remove_dense(const struct weighted_graph *whole, struct sparse_part *result);
void sparse_part_free(struct sparse_part *part);

/* Turns an order of the part, at the start of `order`, into an order of all n vertices of the whole
 * graph, with the dense ones last. */
void append_dense(const struct sparse_part *part, int32_t n, int32_t *order);

/* Allocates the arrays for n columns, and sets the totals to zero and the method to ORDERING_GIVEN.
 * The caller calls elimination_free(). After a failure the struct is empty. */
spica_status elimination_allocate(int32_t n, struct elimination *result);

/* As elimination_from_order(), for a vertex of weight w that stands for w consecutive columns of L.
 * The arrays have an item for each vertex, whose count is that of its first column. `entries` and
 * `flops` are summed over all columns. */
spica_status weighted_elimination(const struct weighted_graph *graph, const int32_t *order,
                                  struct elimination *result);

#endif
