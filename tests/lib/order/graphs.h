/* Graphs for the tests of the orderings. Release each with graph_free(). */
#ifndef SPICA_TESTS_LIB_ORDER_GRAPHS_H
#define SPICA_TESTS_LIB_ORDER_GRAPHS_H

#include "config.h"
#include "lib/order/order.h"

/* The methods of this build that reduce fill. */
enum { METHOD_COUNT = 5 + SPICA_HAVE_METIS };
extern const enum ordering METHODS[METHOD_COUNT];

/* A grid in which each node is joined to its six neighbours. */
struct graph grid_graph(int32_t nx, int32_t ny, int32_t nz);

/* Up to `edges` edges, each within one of `components` interleaved sets of vertices. */
struct graph random_graph(int32_t n, int32_t edges, int32_t components, uint64_t seed);

/* These two consume `graph`. The first turns each vertex into a clique of `least` to `most`, with
 * scattered numbers. The second puts first `rows` new vertices that are joined to all the old. */
struct graph with_unknowns(struct graph graph, int32_t least, int32_t most, uint64_t seed);
struct graph with_dense_rows(struct graph graph, int32_t rows);

#endif
