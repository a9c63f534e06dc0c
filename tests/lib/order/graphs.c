#include "tests/lib/order/graphs.h"

#include "base/memory.h"
#include "tests/support/test.h"

const enum ordering METHODS[METHOD_COUNT] = {
    ORDERING_AUTO,  ORDERING_AMD, ORDERING_SCOTCH, ORDERING_LEVELS, ORDERING_MULTILEVEL,
#if SPICA_HAVE_METIS
    ORDERING_METIS,
#endif
};

/* Each arc holds its tail in the high half and its head in the low half. */
struct arcs {
    int64_t *items;
    int64_t count;
    int64_t room;
};

static void join(struct arcs *arcs, int64_t u, int64_t v)
{
    if (u == v)
        return;
    if (arcs->count == arcs->room) {
        arcs->room = 2 * arcs->room + 2;
        arcs->items = reallocate(arcs->items, arcs->room, sizeof(int64_t));
    }
    arcs->items[arcs->count++] = u << 32 | v;
    arcs->items[arcs->count++] = v << 32 | u;
}

static int compare_arcs(const void *a, const void *b)
{
    const int64_t x = *(const int64_t *)a;
    const int64_t y = *(const int64_t *)b;
    return (x > y) - (x < y);
}

static struct graph finish(int32_t n, struct arcs arcs)
{
    if (arcs.count > 0)
        qsort(arcs.items, (size_t)arcs.count, sizeof(int64_t), compare_arcs);
    const struct graph graph = {n, allocate_zeroed(n + 1, sizeof(int64_t)),
                                allocate(arcs.count, sizeof(int32_t))};
    for (int64_t p = 0, size = 0; p < arcs.count; p++) {
        if (p > 0 && arcs.items[p] == arcs.items[p - 1])
            continue;
        graph.start[(arcs.items[p] >> 32) + 1]++;
        graph.adjacent[size++] = (int32_t)(arcs.items[p] & INT32_MAX);
    }
    for (int32_t v = 0; v < n; v++)
        graph.start[v + 1] += graph.start[v];
    free(arcs.items);
    return graph;
}

struct graph grid_graph(int32_t nx, int32_t ny, int32_t nz)
{
    struct arcs arcs = {0};
    for (int32_t v = 0; v < nx * ny * nz; v++) {
        if (v % nx > 0)
            join(&arcs, v, v - 1);
        if (v / nx % ny > 0)
            join(&arcs, v, v - nx);
        if (v >= nx * ny)
            join(&arcs, v, v - nx * ny);
    }
    return finish(nx * ny * nz, arcs);
}

struct graph random_graph(int32_t n, int32_t edges, int32_t components, uint64_t seed)
{
    struct arcs arcs = {0};
    for (int32_t e = 0; e < edges; e++) {
        const int32_t u = random_below(&seed, n);
        const int32_t v = random_below(&seed, n) / components * components + u % components;
        if (v < n)
            join(&arcs, u, v);
    }
    return finish(n, arcs);
}

/* Joins the unknowns first[u] to first[u + 1] - 1 to those of v. Multiplying by a prime larger
 * than n scatters their numbers. */
static void join_nodes(struct arcs *arcs, const int32_t *first, int32_t n, int32_t u, int32_t v)
{
    const int64_t prime = 1000003;
    for (int32_t i = first[u]; i < first[u + 1]; i++)
        for (int32_t j = first[v]; j < first[v + 1]; j++)
            join(arcs, i * prime % n, j * prime % n);
}

struct graph with_unknowns(struct graph graph, int32_t least, int32_t most, uint64_t seed)
{
    int32_t *first = allocate_zeroed(graph.n + 1, sizeof(int32_t));
    for (int32_t v = 0; v < graph.n; v++)
        first[v + 1] = first[v] + least + random_below(&seed, most - least + 1);
    const int32_t n = first[graph.n];
    struct arcs arcs = {0};
    for (int32_t v = 0; v < graph.n; v++) {
        join_nodes(&arcs, first, n, v, v);
        for (int64_t p = graph.start[v]; p < graph.start[v + 1] && graph.adjacent[p] < v; p++)
            join_nodes(&arcs, first, n, v, graph.adjacent[p]);
    }
    free(first);
    graph_free(&graph);
    return finish(n, arcs);
}

struct graph with_dense_rows(struct graph graph, int32_t rows)
{
    struct arcs arcs = {0};
    const int32_t n = graph.n;
    for (int32_t v = 0; v < n; v++) {
        for (int32_t row = 0; row < rows; row++)
            join(&arcs, row, rows + v);
        for (int64_t p = graph.start[v]; p < graph.start[v + 1] && graph.adjacent[p] < v; p++)
            join(&arcs, rows + v, rows + graph.adjacent[p]);
    }
    graph_free(&graph);
    return finish(n + rows, arcs);
}
