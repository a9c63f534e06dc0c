/* Graph compression: merges each class of indistinguishable vertices into one weighted vertex of a
 * quotient graph. Vertices are indistinguishable if their rows of A + I have the same pattern, as
 * the unknowns at one node of a mesh do. Candidates are found by a checksum of that pattern, as in
 * Ashcraft, "Compressed graphs and the minimum degree algorithm" (1995). */
#include "base/hash.h"
#include "base/memory.h"
#include "base/status.h"
#include "lib/order/weighted.h"

#include <stdbool.h>

/* The quotient is built only if it keeps at most this share of the vertices. */
static const double WORTHWHILE_SHARE = 0.75;

static uint32_t scramble(int32_t v)
{
    return (uint32_t)hash_word(0, (uint64_t)v);
}

/* A hash of the set made of v and its neighbours. */
static uint32_t signature_of(const struct graph *graph, int32_t v)
{
    uint32_t sum = scramble(v);
    for (int64_t p = graph->start[v]; p < graph->start[v + 1]; p++)
        sum += scramble(graph->adjacent[p]);
    return sum;
}

/* Whether the neighbours u and v have the same other neighbours. */
static bool indistinguishable(const struct graph *graph, int32_t u, int32_t v)
{
    if (degree_of(graph, u) != degree_of(graph, v))
        return false;
    const int32_t *of_u = graph->adjacent + graph->start[u];
    const int32_t *of_v = graph->adjacent + graph->start[v];
    for (int32_t left = degree_of(graph, u) - 1; left > 0; left--) {
        of_u += *of_u == v;
        of_v += *of_v == u;
        if (*of_u++ != *of_v++)
            return false;
    }
    return true;
}

/* Sets next[v] to the next higher vertex of v's class, which is one of its neighbours, or to -1.
 * Returns the number of classes. `signature` is workspace of n items. */
static int32_t chain_classes(const struct graph *graph, uint32_t *signature, int32_t *next)
{
    for (int32_t v = 0; v < graph->n; v++)
        signature[v] = signature_of(graph, v);
    int32_t classes = 0;
    for (int32_t v = 0; v < graph->n; v++) {
        next[v] = -1;
        for (int64_t p = graph->start[v]; p < graph->start[v + 1] && next[v] < 0; p++) {
            const int32_t u = graph->adjacent[p];
            if (signature[u] == signature[v] && u > v && indistinguishable(graph, u, v))
                next[v] = u;
        }
        classes += next[v] < 0;
    }
    return classes;
}

/* Fills the leaders and the weights, and sets class_led[v] to the class that v leads, or -1.
 * Returns a bound on the adjacency entries of the quotient. */
static int64_t number_classes(const struct graph *graph, struct compression *result,
                              int32_t *class_led)
{
    for (int32_t v = 0; v < graph->n; v++)
        class_led[v] = 0;
    int32_t classes = 0;
    int64_t bound = 0;
    for (int32_t v = 0; v < graph->n; v++) {
        if (class_led[v] < 0)
            continue;
        int32_t weight = 1;
        for (int32_t u = result->next[v]; u >= 0; u = result->next[u], weight++)
            class_led[u] = -1;
        result->leader[classes] = v;
        result->quotient.weight[classes] = weight;
        class_led[v] = classes++;
        bound += degree_of(graph, v);
    }
    return bound;
}

/* Two classes are adjacent when their leaders are. */
static void connect_classes(const struct graph *graph, const int32_t *class_led,
                            struct compression *result)
{
    const struct graph *quotient = &result->quotient.graph;
    int64_t size = 0;
    for (int32_t c = 0; c < quotient->n; c++) {
        const int32_t v = result->leader[c];
        quotient->start[c] = size;
        for (int64_t p = graph->start[v]; p < graph->start[v + 1]; p++)
            if (class_led[graph->adjacent[p]] >= 0)
                quotient->adjacent[size++] = class_led[graph->adjacent[p]];
    }
    quotient->start[quotient->n] = size;
}

static spica_status build_quotient(const struct graph *graph, int32_t *scratch,
                                   struct compression *result)
{
    const int32_t classes = chain_classes(graph, (uint32_t *)scratch, result->next);
    if (classes > WORTHWHILE_SHARE * graph->n) {
        result->quotient.graph = *graph;
        return SPICA_OK;
    }
    struct weighted_graph *quotient = &result->quotient;
    quotient->weight = allocate(classes, sizeof(int32_t));
    result->leader = allocate(classes, sizeof(int32_t));
    if (!quotient->weight || !result->leader)
        return SPICA_ERROR_MEMORY;
    quotient->graph = (struct graph){
        .n = classes,
        .start = allocate(classes + 1, sizeof(int64_t)),
        .adjacent = allocate(number_classes(graph, result, scratch), sizeof(int32_t)),
    };
    if (!quotient->graph.start || !quotient->graph.adjacent)
        return SPICA_ERROR_MEMORY;
    connect_classes(graph, scratch, result);
    return SPICA_OK;
}

spica_status compress_graph(const struct graph *graph, struct compression *result)
{
    *result = (struct compression){.next = allocate(graph->n, sizeof(int32_t))};
    int32_t *scratch = allocate(graph->n, sizeof(int32_t));
    const spica_status status =
        result->next && scratch ? build_quotient(graph, scratch, result) : SPICA_ERROR_MEMORY;
    free(scratch);
    if (status < 0)
        compression_free(result);
    return status;
}

void compression_free(struct compression *compression)
{
    if (compression->quotient.weight)
        graph_free(&compression->quotient.graph);
    free(compression->quotient.weight);
    free(compression->leader);
    free(compression->next);
    *compression = (struct compression){0};
}

/* Turns each class, a column of `coarse`, into a chain of columns of `fine`. It goes from the last
 * class down, so a parent is done before its children. Once the count of a class has been used, it
 * is overwritten with the number of the class's first column. */
static void expand_classes(const struct compression *compression, int32_t n,
                           struct elimination *coarse, struct elimination *fine)
{
    int32_t *first_column = coarse->count;
    int32_t end = n;
    for (int32_t k = compression->quotient.graph.n - 1; k >= 0; k--) {
        const int32_t first = end - compression->quotient.weight[coarse->order[k]];
        int32_t v = compression->leader[coarse->order[k]];
        for (int32_t j = first; j < end; j++, v = compression->next[v]) {
            fine->order[j] = v;
            fine->parent[j] = j + 1;
            fine->count[j] = coarse->count[k] - (j - first);
        }
        fine->parent[end - 1] = coarse->parent[k] < 0 ? -1 : first_column[coarse->parent[k]];
        first_column[k] = end = first;
    }
}

spica_status expand_elimination(const struct compression *compression, int32_t n,
                                struct elimination *elimination)
{
    if (!compression->quotient.weight)
        return SPICA_OK;
    struct elimination fine;
    TRY(elimination_allocate(n, &fine));
    expand_classes(compression, n, elimination, &fine);
    fine.ordering = elimination->ordering;
    fine.entries = elimination->entries;
    fine.flops = elimination->flops;
    elimination_free(elimination);
    *elimination = fine;
    return SPICA_OK;
}
