/* Coarsens a graph by heavy-edge matching, as in Karypis and Kumar, "A fast and high quality
 * multilevel scheme for partitioning irregular graphs" (1998). Each vertex joins the free neighbour
 * with which it shares the most edges for that neighbour's weight, which keeps the merged vertices
 * round and of one size. Both matter, because one hierarchy serves pieces of every size. */
#include "base/hash.h"
#include "base/memory.h"
#include "lib/order/hierarchy.h"

#include <string.h>

/* Coarsening ends when a level keeps more than this share of the vertices. */
static const double STALLED = 0.9;

/* No group weighs more than this many times the mean vertex. */
static const double HEAVIEST = 3.5;

/* A level is kept only if it has at most this share of the vertices of the last one kept, or is the
 * coarsest. Those between cost more to refine and to restrict than they gain. */
static const double SHRINK = 0.2;

/* A level with the number of the graph's edges that each of its own stands for. */
struct contraction {
    struct hierarchy *level;
    int32_t *edges; /* null for one each */
};

/* The neighbour that v is best merged with, among those with no group yet or among all; or -1. The
 * list is read from a random place on, so that ties favour no direction. */
static int32_t best_neighbour(const struct contraction *fine, int32_t v, const int32_t *group,
                              bool must_be_free)
{
    const struct narrow_graph *graph = &fine->level->graph;
    int64_t edges = 0, weight = 1;
    int32_t best = -1;
    const int32_t first = graph->start[v], degree = graph->start[v + 1] - first;
    const int32_t turn = (int32_t)((hash_word(graph->n, v) & 0xffff) * degree >> 16);
    for (int32_t k = 0; k < degree; k++) {
        const int32_t e = first + (k + turn < degree ? k + turn : k + turn - degree);
        const int32_t u = graph->adjacent[e];
        const int64_t shared = fine->edges ? fine->edges[e] : 1;
        if ((group[u] < 0 || !must_be_free) && shared * weight > edges * graph->weight[u]) {
            best = u;
            edges = shared;
            weight = graph->weight[u];
        }
    }
    return best;
}

/* Sets `merged_into`, chains the members of each group through `next`, from first[group] to -1, and
 * returns the number of groups. A light vertex without a free neighbour joins a neighbour's group,
 * or the leaves of a star would never merge. One without any neighbour joins the last such vertex.
 */
static int32_t match(const struct contraction *fine, int32_t *first, int32_t *next, int32_t *size)
{
    const struct narrow_graph *graph = &fine->level->graph;
    int32_t *group = memset(fine->level->merged_into, -1, graph->n * sizeof *group);
    int64_t total = 0;
    for (int32_t v = 0; v < graph->n; v++)
        total += graph->weight[v];
    const double heaviest = HEAVIEST * (double)total / graph->n;
    int32_t groups = 0;
    for (int32_t v = 0, isolated = -1; v < graph->n; v++) {
        if (group[v] >= 0)
            continue;
        const int32_t mate = best_neighbour(fine, v, group, true);
        int32_t host = mate < 0 ? best_neighbour(fine, v, group, false) : -1;
        if (mate < 0 && host < 0) {
            host = isolated;
            isolated = v;
        }
        if (host >= 0 && (double)size[group[host]] + graph->weight[v] <= heaviest) {
            const int32_t g = group[v] = group[host];
            next[v] = first[g];
            first[g] = v;
            size[g] += graph->weight[v];
            continue;
        }
        const bool pairs = mate >= 0 && (double)graph->weight[v] + graph->weight[mate] <= heaviest;
        first[groups] = v;
        size[groups] = graph->weight[v] + (pairs ? graph->weight[mate] : 0);
        next[v] = pairs ? mate : -1;
        if (pairs) {
            next[mate] = -1;
            group[mate] = groups;
        }
        group[v] = groups++;
    }
    return groups;
}

/* Fills in the lists of the coarse level. `place` is workspace: where each coarse vertex was last
 * put. */
static void contract(const struct contraction *fine, const int32_t *first, const int32_t *next,
                     int32_t *place, const struct contraction *coarse)
{
    const struct narrow_graph *graph = &fine->level->graph;
    const int32_t *group = fine->level->merged_into;
    int32_t *start = (int32_t *)coarse->level->graph.start;
    int32_t *adjacent = (int32_t *)coarse->level->graph.adjacent;
    memset(place, -1, coarse->level->graph.n * sizeof *place);
    int32_t used = start[0] = 0;
    for (int32_t g = 0; g < coarse->level->graph.n; g++) {
        for (int32_t v = first[g]; v >= 0; v = next[v]) {
            for (int32_t e = graph->start[v]; e < graph->start[v + 1]; e++) {
                const int32_t h = group[graph->adjacent[e]];
                if (h == g)
                    continue;
                if (place[h] < start[g]) {
                    place[h] = used++;
                    adjacent[place[h]] = h;
                    coarse->edges[place[h]] = 0;
                }
                coarse->edges[place[h]] += fine->edges ? fine->edges[e] : 1;
            }
        }
        start[g + 1] = used;
    }
}

/* Replaces `last` by the next coarser level, which it links to it, unless coarsening has stalled.
 * `work` has three items for each vertex. */
static spica_status add_level(struct contraction *last, int32_t *work)
{
    const struct narrow_graph *graph = &last->level->graph;
    int32_t *first = work, *next = work + graph->n, *size = next + graph->n;
    const int32_t groups = match(last, first, next, size);
    if (groups > STALLED * graph->n)
        return SPICA_OK;
    const struct contraction coarse = {level_create(groups, graph->start[graph->n]),
                                       allocate(graph->start[graph->n], sizeof(int32_t))};
    last->level->coarser = coarse.level;
    if (!coarse.level || !coarse.edges) {
        free(coarse.edges);
        return SPICA_ERROR_MEMORY;
    }
    memcpy((int32_t *)coarse.level->graph.weight, size, groups * sizeof *size);
    contract(last, first, next, size, &coarse);
    free(last->edges);
    *last = coarse;
    return SPICA_OK;
}

/* Takes the level after this one out of the hierarchy. */
static void skip_next(struct hierarchy *level)
{
    struct hierarchy *skipped = level->coarser;
    for (int32_t v = 0; v < level->graph.n; v++)
        level->merged_into[v] = skipped->merged_into[level->merged_into[v]];
    level->coarser = skipped->coarser;
    free(skipped);
}

struct hierarchy *hierarchy_make(const struct narrow_graph *graph)
{
    struct hierarchy *finest = level_create(graph->n, 0);
    int32_t *work = allocate(3 * (int64_t)graph->n, sizeof *work);
    struct contraction last = {finest, NULL};
    spica_status status = finest && work ? SPICA_OK : SPICA_ERROR_MEMORY;
    if (finest) {
        for (int32_t v = 0; v < graph->n; v++)
            ((int32_t *)finest->graph.weight)[v] = weight_at(graph, v);
        finest->graph.start = graph->start;
        finest->graph.adjacent = graph->adjacent;
    }
    for (struct hierarchy *kept = finest, *before = NULL;
         status == SPICA_OK && last.level != before && last.level->graph.n > FEWEST_VERTICES;) {
        before = last.level;
        status = add_level(&last, work);
        if (status == SPICA_OK && kept->coarser && kept->coarser != last.level)
            skip_next(kept);
        if (last.level->graph.n <= SHRINK * kept->graph.n)
            kept = last.level;
    }
    free(last.edges);
    free(work);
    if (status == SPICA_OK)
        return finest;
    hierarchy_free(finest);
    return NULL;
}
