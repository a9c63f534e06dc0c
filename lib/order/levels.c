/* A cheap bisection. Each level of a breadth-first search separates the levels before it from those
 * after it, as in George and Liu, "An automatic nested dissection algorithm for irregular finite
 * element problems" (1978). This file takes the best level of a few searches. On a surface mesh or
 * a grid that comes close to a multilevel separator, in a small part of the time. */
#include "base/memory.h"
#include "base/status.h"
#include "lib/order/pieces.h"

#include <math.h>
#include <string.h>

/* Each search after the first starts at the last vertex that the one before it reached. */
enum { SEARCHES = 3 };

/* Neither half may weigh less than this share of the piece. */
static const double LEAST_SHARE = 0.2;

struct search {
    const struct narrow_graph *graph;
    struct piece piece;
    double weight;        /* of the whole piece */
    unsigned char *round; /* for each vertex, 1 + the searches that have seen it; 0 outside */
    int32_t *queue;
};

struct level {
    int32_t ends[2]; /* the level is queue[ends[0]] to queue[ends[1] - 1] */
    double badness;
};

/* Replaces `best` by `level` if that is balanced enough and a better separator. `before`, `own` and
 * `all` are the weights of the earlier levels, of this level and of the piece. */
static void consider(struct level *best, struct level level, double before, double own, double all)
{
    const double after = all - before - own;
    level.badness = own / (before * after);
    if (fmin(before, after) >= LEAST_SHARE * all && level.badness < best->badness)
        *best = level;
}

/* Runs search number `round`, counted from 1, and returns its best level, whose badness is infinite
 * if no level is balanced enough. The search restarts in each connected component, so the queue
 * ends up with the whole piece. The gap between two components counts as an empty level. */
static struct level search_from(const struct search *search, int32_t start, unsigned char round)
{
    const struct narrow_graph *graph = search->graph;
    int32_t *queue = search->queue;
    struct level best = {.badness = INFINITY};
    double before = 0;
    for (int32_t head = 0, tail = 0, next = 0; head < search->piece.size;) {
        if (head == tail) {
            consider(&best, (struct level){.ends = {head, head}}, before, 0, search->weight);
            while (search->round[start] != round)
                start = search->piece.vertices[next++];
            search->round[queue[tail++] = start]++;
        }
        const struct level level = {.ends = {head, tail}};
        int64_t own = 0;
        for (; head < level.ends[1]; head++) {
            const int32_t v = queue[head];
            own += weight_at(graph, v);
            for (int32_t e = graph->start[v]; e < graph->start[v + 1]; e++)
                if (search->round[graph->adjacent[e]] == round)
                    search->round[queue[tail++] = graph->adjacent[e]]++;
        }
        consider(&best, level, before, (double)own, search->weight);
        before += (double)own;
    }
    return best;
}

/* Permutes the piece into the vertices before the level, those after it, and the level itself, and
 * sets the ends of the two halves. */
static void adopt(const struct search *search, struct level level, int32_t ends[2])
{
    int32_t *to = search->piece.vertices;
    const int32_t own = level.ends[1] - level.ends[0], after = search->piece.size - level.ends[1];
    ends[0] = level.ends[0];
    ends[1] = ends[0] + after;
    memcpy(to, search->queue, ends[0] * sizeof *to);
    memcpy(to + ends[0], search->queue + level.ends[1], after * sizeof *to);
    memcpy(to + ends[1], search->queue + level.ends[0], own * sizeof *to);
}

spica_status bisect_by_levels(const struct narrow_graph *graph, struct piece piece, int32_t ends[2])
{
    struct search search = {graph, piece, 0, allocate_zeroed(graph->n, 1),
                            allocate(piece.size, sizeof(int32_t))};
    const bool room = search.round && search.queue;
    for (int32_t k = 0; room && k < piece.size; k++) {
        search.round[piece.vertices[k]] = 1;
        search.weight += weight_at(graph, piece.vertices[k]);
    }
    double least = INFINITY;
    int32_t start = piece.vertices[0];
    for (int round = 1; room && round <= SEARCHES; round++) {
        const struct level level = search_from(&search, start, round);
        start = search.queue[piece.size - 1];
        if (level.badness < least) {
            least = level.badness;
            adopt(&search, level, ends);
        }
    }
    free(search.round);
    free(search.queue);
    return room ? SPICA_OK : SPICA_ERROR_MEMORY;
}
