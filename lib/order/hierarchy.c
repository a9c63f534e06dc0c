/* Allocates the levels of a hierarchy, and restricts them to one half of a bisection. */
#include "lib/order/hierarchy.h"

#include "base/memory.h"

#include <string.h>

struct hierarchy *level_create(int32_t n, int64_t adjacency)
{
    const int64_t items = 3 * (int64_t)n + 2 + adjacency; /* one spare, for restricted() */
    struct hierarchy *level = allocate(1, sizeof *level + items * sizeof(int32_t));
    if (!level)
        return NULL;
    level->merged_into = level->items;
    level->graph = (struct narrow_graph){.n = n,
                                         .weight = level->items + n,
                                         .start = level->items + 2 * (int64_t)n,
                                         .adjacent = level->items + 3 * (int64_t)n + 1};
    level->coarser = NULL;
    return level;
}

void hierarchy_free(struct hierarchy *hierarchy)
{
    while (hierarchy) {
        struct hierarchy *coarser = hierarchy->coarser;
        free(hierarchy);
        hierarchy = coarser;
    }
}

/* The subgraph of the vertices v with a positive weight[v], with those weights. Each weight[v] is
 * replaced by the vertex's new number, or by -1. */
static struct hierarchy *restricted(const struct narrow_graph *graph, int32_t *weight)
{
    int32_t n = 0;
    int64_t adjacency = 0;
    for (int32_t v = 0; v < graph->n; v++) {
        n += weight[v] > 0;
        adjacency += weight[v] > 0 ? graph->start[v + 1] - graph->start[v] : 0;
    }
    struct hierarchy *level = level_create(n, adjacency);
    if (!level)
        return NULL;
    int32_t *own = (int32_t *)level->graph.weight, *start = (int32_t *)level->graph.start;
    int32_t *adjacent = (int32_t *)level->graph.adjacent, *number = weight,
            *old = level->merged_into;
    for (int32_t v = 0, k = 0; v < graph->n; v++) {
        if (weight[v] > 0) {
            own[k] = weight[v];
            old[k] = v;
        }
        number[v] = weight[v] > 0 ? k++ : -1;
    }
    /* To avoid a branch, each neighbour is written and then kept or not. */
    int32_t used = start[0] = 0;
    for (int32_t k = 0; k < n; k++) {
        for (int32_t e = graph->start[old[k]], end = graph->start[old[k] + 1]; e < end; e++) {
            adjacent[used] = number[graph->adjacent[e]];
            used += adjacent[used] >= 0;
        }
        start[k + 1] = used;
    }
    return level;
}

/* Until the next level is made, `merged_into` holds each vertex's number in the whole. */
struct hierarchy *hierarchy_of_half(const struct hierarchy *whole, const unsigned char *part,
                                    enum part half, int32_t *number)
{
    for (int32_t v = 0; v < whole->graph.n; v++)
        number[v] = part[v] == half ? whole->graph.weight[v] : 0;
    struct hierarchy *first = restricted(&whole->graph, number);
    for (struct hierarchy *level = first;
         level && whole->coarser && level->graph.n > FEWEST_VERTICES;
         level = level->coarser, whole = whole->coarser) {
        int32_t *into = level->merged_into;
        memset(number, 0, whole->coarser->graph.n * sizeof *number);
        for (int32_t k = 0; k < level->graph.n; k++) {
            into[k] = whole->merged_into[into[k]];
            number[into[k]] += level->graph.weight[k];
        }
        level->coarser = restricted(&whole->coarser->graph, number);
        if (!level->coarser) {
            hierarchy_free(first);
            return NULL;
        }
        for (int32_t k = 0; k < level->graph.n; k++)
            into[k] = number[into[k]];
    }
    return first;
}
