/* Builds the adjacency graph, the off-diagonal pattern of A + A^T, in two passes over the caller's
 * entries: one counts the neighbours and one lists them. */
#include "lib/matrix/graph.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/matrix/view.h"

#include <string.h>

/* Sets start[v + 1] to where the list of v will begin, and `*total` to the length of all lists,
 * duplicates included. `start` is zero on entry. */
static spica_status count_edges(const spica_matrix *a, int64_t *start, int64_t *total)
{
    struct view_walk walk;
    for (view_begin(&walk, a); view_next(&walk);) {
        for (int32_t e = 0; e < walk.count; e++) {
            const bool edge = walk.row[e] != walk.column[e];
            start[walk.row[e] + 1] += edge;
            start[walk.column[e] + 1] += edge;
        }
    }
    *total = 0;
    for (int64_t v = 1; v <= a->n; v++) {
        const int64_t degree = start[v];
        start[v] = *total;
        *total += degree;
    }
    return walk.status;
}

/* Fills the lists in the order of the caller's entries. start[v + 1] is the cursor of v's list, and
 * so ends where the next list begins. */
static void list_edges(const spica_matrix *a, struct graph *graph)
{
    struct view_walk walk;
    for (view_begin(&walk, a); view_next(&walk);) {
        for (int32_t e = 0; e < walk.count; e++) {
            if (walk.row[e] != walk.column[e]) {
                graph->adjacent[graph->start[walk.row[e] + 1]++] = walk.column[e];
                graph->adjacent[graph->start[walk.column[e] + 1]++] = walk.row[e];
            }
        }
    }
}

/* Whether every list is ascending and free of duplicates. */
static bool is_tidy(const struct graph *graph)
{
    for (int32_t v = 0; v < graph->n; v++)
        for (int64_t e = graph->start[v] + 1; e < graph->start[v + 1]; e++)
            if (graph->adjacent[e - 1] >= graph->adjacent[e])
                return false;
    return true;
}

/* Sorts the lists and drops duplicates. It does so by transposing, which leaves the edges of a
 * symmetric graph as they are. */
static spica_status tidy(struct graph *graph)
{
    int64_t *start = graph->start;
    int32_t *sorted = allocate(start[graph->n], sizeof *sorted);
    int64_t *end = allocate(graph->n, sizeof *end);
    if (sorted && end) {
        memcpy(end, start, graph->n * sizeof *end);
        for (int32_t v = 0; v < graph->n; v++) {
            for (int64_t e = start[v]; e < start[v + 1]; e++) {
                const int32_t w = graph->adjacent[e];
                if (end[w] == start[w] || sorted[end[w] - 1] != v)
                    sorted[end[w]++] = v;
            }
        }
        int64_t kept = 0;
        for (int32_t v = 0; v < graph->n; v++) {
            const int64_t degree = end[v] - start[v];
            memcpy(graph->adjacent + kept, sorted + start[v], degree * sizeof *sorted);
            start[v] = kept;
            kept += degree;
        }
        start[graph->n] = kept;
    }
    const spica_status status = sorted && end ? SPICA_OK : SPICA_ERROR_MEMORY;
    free(sorted);
    free(end);
    return status;
}

spica_status graph_from_view(const spica_matrix *a, struct graph *graph)
{
    *graph = (struct graph){.n = (int32_t)a->n};
    graph->start = allocate_zeroed(a->n + 1, sizeof *graph->start);
    if (!graph->start)
        return SPICA_ERROR_MEMORY;
    int64_t total;
    TRY(count_edges(a, graph->start, &total));
    graph->adjacent = allocate(total, sizeof *graph->adjacent);
    if (!graph->adjacent)
        return SPICA_ERROR_MEMORY;
    list_edges(a, graph);
    return is_tidy(graph) ? SPICA_OK : tidy(graph);
}

void graph_free(struct graph *graph)
{
    free(graph->start);
    free(graph->adjacent);
    *graph = (struct graph){0};
}
