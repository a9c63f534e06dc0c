/* The fill-reducing methods that order.c chooses from. Each takes a graph with at least one edge,
 * and writes the vertex eliminated k-th to order[k], in the caller's array of n items. After a
 * failure the contents of that array are undefined. */
#ifndef SPICA_LIB_ORDER_METHODS_H
#define SPICA_LIB_ORDER_METHODS_H

#include "lib/order/weighted.h"

/* Approximate minimum degree, for a graph of any size. It takes no vertex weights. */
spica_status order_by_amd(const struct graph *graph, int32_t *order);

/* Fails if this build has no METIS. */
spica_status require_metis(void);

/* Nested dissection by METIS, on one thread, for at most INT32_MAX adjacency entries. It fails as
 * require_metis() does in a build without METIS. */
spica_status order_by_metis(const struct weighted_graph *graph, int32_t *order);

/* Nested dissection by SCOTCH, on at most `threads` threads, for at most INT32_MAX adjacency
 * entries. The number of threads does not change the order. */
spica_status order_by_scotch(const struct weighted_graph *graph, int threads, int32_t *order);

/* As order_by_scotch(), but cheaper: the separators are levels of breadth-first searches, and
 * minimum degree orders the subgraphs that remain. */
spica_status order_by_levels(const struct weighted_graph *graph, int threads, int32_t *order);

/* As order_by_scotch(), with Spica's own separators, which all come from one coarsening of the
 * graph.
 */
spica_status order_by_multilevel(const struct weighted_graph *graph, int threads, int32_t *order);

#endif
