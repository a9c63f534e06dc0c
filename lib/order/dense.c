/* Removes the dense vertices from a graph before it is ordered, and appends them to the order
 * afterwards. They belong at the end of any good order, and while they are in the graph they make
 * minimum degree take quadratic time and hide the separators. */
#include "base/memory.h"
#include "base/status.h"
#include "lib/order/weighted.h"

#include <math.h>

/* The largest degree that is not dense. */
static double degree_limit(const struct graph *graph)
{
    const double mean = (double)adjacency_size(graph) / graph->n;
    return fmin(10 * sqrt(graph->n), fmax(40 * mean, sqrt(graph->n)) + 100);
}

/* Lists the sparse vertices and then the dense ones, and gives each its place in that list. */
static void list_vertices(const struct graph *whole, double limit, struct sparse_part *part,
                          int32_t *place)
{
    int32_t sparse = 0;
    int32_t dense = part->graph.graph.n;
    for (int32_t v = 0; v < whole->n; v++) {
        place[v] = degree_of(whole, v) > limit ? dense++ : sparse++;
        part->original[place[v]] = v;
    }
}

static void copy_sparse_rows(const struct weighted_graph *whole, const int32_t *place,
                             struct sparse_part *part)
{
    const struct graph *from = &whole->graph;
    const struct graph *to = &part->graph.graph;
    int64_t size = 0;
    for (int32_t k = 0; k < to->n; k++) {
        const int32_t v = part->original[k];
        if (whole->weight)
            part->graph.weight[k] = whole->weight[v];
        to->start[k] = size;
        for (int64_t p = from->start[v]; p < from->start[v + 1]; p++)
            if (place[from->adjacent[p]] < to->n)
                to->adjacent[size++] = place[from->adjacent[p]];
    }
    to->start[to->n] = size;
}

/* Builds the subgraph of the vertices whose degree is at most `limit`. There are `kept` of them. */
static spica_status extract(const struct weighted_graph *whole, double limit, int32_t kept,
                            struct sparse_part *part)
{
    *part = (struct sparse_part){.original = allocate(whole->graph.n, sizeof(int32_t))};
    if (!part->original)
        return SPICA_ERROR_MEMORY;
    struct graph *graph = &part->graph.graph;
    graph->n = kept;
    graph->start = allocate(kept + 1, sizeof(int64_t));
    graph->adjacent = allocate(adjacency_size(&whole->graph), sizeof(int32_t));
    part->graph.weight = whole->weight ? allocate(kept, sizeof(int32_t)) : NULL;
    int32_t *place = allocate(whole->graph.n, sizeof(int32_t));
    if (!graph->start || !graph->adjacent || (whole->weight && !part->graph.weight) || !place) {
        free(place);
        sparse_part_free(part);
        return SPICA_ERROR_MEMORY;
    }
    list_vertices(&whole->graph, limit, part, place);
    copy_sparse_rows(whole, place, part);
    free(place);
    return SPICA_OK;
}

spica_status remove_dense(const struct weighted_graph *whole, struct sparse_part *result)
{
    const double limit = degree_limit(&whole->graph);
    int32_t kept = 0;
    for (int32_t v = 0; v < whole->graph.n; v++)
        kept += degree_of(&whole->graph, v) <= limit;
    if (kept < whole->graph.n)
        return extract(whole, limit, kept, result);
    *result = (struct sparse_part){.graph = *whole};
    return SPICA_OK;
}

void sparse_part_free(struct sparse_part *part)
{
    if (part->original) {
        graph_free(&part->graph.graph);
        free(part->graph.weight);
        free(part->original);
    }
    *part = (struct sparse_part){0};
}

void append_dense(const struct sparse_part *part, int32_t n, int32_t *order)
{
    if (!part->original)
        return;
    for (int32_t k = 0; k < n; k++)
        order[k] = part->original[k < part->graph.graph.n ? order[k] : k];
}
