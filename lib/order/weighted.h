/* Graphs whose vertices may each stand for several rows, and the reductions that make them. */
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

static inline int64_t adjacency_size(const struct graph *graph)
{
    return graph->n > 0 ? graph->start[graph->n] : 0;
}

/* A graph with one vertex for each class of vertices that are neighbours of one another and of
 * the same others. Where merging them would gain little, `quotient` is a view of the original
 * and has no weights. */
struct compression {
    struct weighted_graph quotient;
    int32_t *leader; /* the least original vertex of each class */
    int32_t *next;   /* the next original vertex of the same class, or -1 */
};

spica_status compress_graph(const struct graph *graph, struct compression *result);
void compression_free(struct compression *compression);

/* The quotient whose classes are the given pairs, each with the neighbours of both its members,
 * and the single vertices. */
spica_status merge_pairs(const struct graph *graph, const int32_t *partner,
                         struct compression *result);

/* Turns an elimination of the quotient into one of the original graph, which has n vertices. */
spica_status expand_elimination(const struct compression *compression, int32_t n,
                                struct elimination *elimination);

/* A graph without its dense vertices. Where there are none, `graph` is a view of the whole and
 * `original` is null. */
struct sparse_part {
    struct weighted_graph graph;
    int32_t *original; /* the vertices of the whole: those kept, then the dense ones */
};

spica_status remove_dense(const struct weighted_graph *whole, struct sparse_part *result);
void sparse_part_free(struct sparse_part *part);

/* Extends an order of the part to the n vertices of the whole, with the dense ones last. */
void append_dense(const struct sparse_part *part, int32_t n, int32_t *order);

/* Room for n columns, with the totals at zero. On failure the struct is left empty. */
spica_status elimination_allocate(int32_t n, struct elimination *result);

/* As elimination_from_order(). A vertex stands for a run of columns and has the count of the
 * first; the totals are over all columns. */
spica_status weighted_elimination(const struct weighted_graph *graph, const int32_t *order,
                                  struct elimination *result);

#endif
