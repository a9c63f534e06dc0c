/* Builds the quotient graph in which the two variables of each candidate 2x2 pivot are one vertex
 * of weight 2, so that no ordering can separate them. This is the compressed graph of Duff and
 * Pralet, "Strategies for scaling and pivoting for sparse symmetric indefinite problems" (2005). */
#include "base/memory.h"
#include "lib/order/weighted.h"

#include <string.h>

/* Numbers the classes, which are the pairs and the single vertices. Fills `leader`, `next` and the
 * weights of `result`, and sets class_of[v] for each vertex. */
static void number_pairs(int32_t n, const int32_t *partner, struct compression *result,
                         int32_t *class_of)
{
    int32_t classes = 0;
    for (int32_t v = 0; v < n; v++) {
        result->next[v] = partner[v] > v ? partner[v] : -1;
        if (partner[v] >= 0 && partner[v] < v) {
            class_of[v] = class_of[partner[v]];
            continue;
        }
        result->leader[classes] = v;
        result->quotient.weight[classes] = partner[v] < 0 ? 1 : 2;
        class_of[v] = classes++;
    }
    result->quotient.graph.n = classes;
}

/* Gives each class an empty list, with room for the neighbours of all its members. */
static void reserve_lists(const struct graph *graph, const struct compression *result, int64_t *end)
{
    int64_t size = 0;
    for (int32_t c = 0; c < result->quotient.graph.n; c++) {
        result->quotient.graph.start[c] = end[c] = size;
        for (int32_t v = result->leader[c]; v >= 0; v = result->next[v])
            size += degree_of(graph, v);
    }
}

/* Appends each class in turn to the lists of its neighbours, so that the lists come out ascending
 * and a duplicate can only be the last item. end[c] is where the list of c ends. */
static void fill_lists(const struct graph *graph, const int32_t *class_of,
                       const struct compression *result, int64_t *end)
{
    const struct graph *quotient = &result->quotient.graph;
    for (int32_t c = 0; c < quotient->n; c++) {
        for (int32_t v = result->leader[c]; v >= 0; v = result->next[v]) {
            for (int64_t p = graph->start[v]; p < graph->start[v + 1]; p++) {
                const int32_t d = class_of[graph->adjacent[p]];
                if (d != c && (end[d] == quotient->start[d] || quotient->adjacent[end[d] - 1] != c))
                    quotient->adjacent[end[d]++] = c;
            }
        }
    }
}

/* Packs the lists together, since they may be shorter than the room reserved for them. */
static void close_gaps(const struct graph *quotient, const int64_t *end)
{
    int64_t size = 0;
    for (int32_t c = 0; c < quotient->n; c++) {
        const int64_t length = end[c] - quotient->start[c];
        memmove(quotient->adjacent + size, quotient->adjacent + quotient->start[c],
                (size_t)length * sizeof(int32_t));
        quotient->start[c] = size;
        size += length;
    }
    quotient->start[quotient->n] = size;
}

spica_status merge_pairs(const struct graph *graph, const int32_t *partner,
                         struct compression *result)
{
    const int64_t n = graph->n;
    *result = (struct compression){.quotient.weight = allocate(n, sizeof(int32_t))};
    if (!result->quotient.weight)
        return SPICA_ERROR_MEMORY;
    struct graph *quotient = &result->quotient.graph;
    quotient->start = allocate(n + 1, sizeof(int64_t));
    quotient->adjacent = allocate(adjacency_size(graph), sizeof(int32_t));
    result->leader = allocate(n, sizeof(int32_t));
    result->next = allocate(n, sizeof(int32_t));
    int64_t *end = allocate(n, sizeof(int64_t) + sizeof(int32_t));
    if (!quotient->start || !quotient->adjacent || !result->leader || !result->next || !end) {
        free(end);
        compression_free(result);
        return SPICA_ERROR_MEMORY;
    }
    int32_t *class_of = (int32_t *)(end + n);
    number_pairs(graph->n, partner, result, class_of);
    reserve_lists(graph, result, end);
    fill_lists(graph, class_of, result, end);
    close_gaps(quotient, end);
    free(end);
    return SPICA_OK;
}
