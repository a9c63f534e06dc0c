/* Refinement of a vertex separator in the manner of Fiduccia and Mattheyses, as adapted by Ashcraft
 * and Liu, "A partition improvement algorithm for generalized nested dissection" (1994). A move
 * takes a vertex from the separator into one half, and so pulls its neighbours in the other half
 * into the separator. A pass moves the best vertex again and again, even at a loss, always into the
 * same half, and then goes back to the best separator that it has seen. It touches only a band
 * around the separator. */
#include "lib/order/separator.h"

#include "base/memory.h"

#include <string.h>

spica_status bisection_create(struct bisection *bisection, int32_t n)
{
    const size_t per_vertex = sizeof(struct candidate) + 4 * sizeof(int32_t) + 1;
    *bisection = (struct bisection){.heap = allocate(n, per_vertex)};
    if (!bisection->heap)
        return SPICA_ERROR_MEMORY;
    bisection->separator = (int32_t *)(bisection->heap + n);
    bisection->place = bisection->separator + n;
    bisection->log = bisection->place + n;
    bisection->part = (unsigned char *)(bisection->log + 2 * (int64_t)n);
    return SPICA_OK;
}

void bisection_free(struct bisection *bisection)
{
    free(bisection->heap);
}

void bisection_recount(struct bisection *b)
{
    int64_t total = 0, first = 0, between = 0;
    b->size = 0;
    for (int32_t v = 0; v < b->graph->n; v++) {
        total += b->graph->weight[v];
        first += b->part[v] == FIRST_HALF ? b->graph->weight[v] : 0;
        if (b->part[v] == SEPARATOR) {
            between += b->graph->weight[v];
            b->separator[b->size++] = v;
        }
    }
    b->weight[FIRST_HALF] = first;
    b->weight[SECOND_HALF] = total - first - between;
    b->weight[SEPARATOR] = between;
}

/* The search's queue is the separator. It starts again in the next component when that runs dry. */
void bisection_grow(struct bisection *b, int32_t seed)
{
    const struct narrow_graph *graph = b->graph;
    int64_t first = 0, second = 0;
    for (int32_t v = 0; v < graph->n; v++) {
        second += graph->weight[v];
        b->part[v] = SECOND_HALF;
    }
    for (int32_t head = 0, tail = 0; first < second;) {
        if (head == tail) {
            while (b->part[seed] != SECOND_HALF)
                seed = seed + 1 < graph->n ? seed + 1 : 0;
            second -= graph->weight[b->log[tail++] = seed];
        }
        const int32_t v = b->log[head++];
        b->part[v] = FIRST_HALF;
        first += graph->weight[v];
        for (int32_t e = graph->start[v]; e < graph->start[v + 1]; e++) {
            const int32_t u = graph->adjacent[e];
            if (b->part[u] == SECOND_HALF) {
                b->part[b->log[tail++] = u] = SEPARATOR;
                second -= graph->weight[u];
            }
        }
    }
    bisection_recount(b);
}

/* Puts a candidate at place k of the heap or above. It passes its equals, so that a pass stays with
 * the vertices that it has just touched. */
static inline void sift_up(const struct bisection *b, int32_t k, struct candidate candidate)
{
    for (; k > 0 && b->heap[(k - 1) / 2].gain <= candidate.gain; k = (k - 1) / 2) {
        b->heap[k] = b->heap[(k - 1) / 2];
        b->place[b->heap[k].vertex] = k;
    }
    b->heap[k] = candidate;
    b->place[candidate.vertex] = k;
}

/* Removes the top of a heap that then has `count` items. */
static inline void pop(const struct bisection *b, int32_t count)
{
    const struct candidate last = b->heap[count];
    int32_t k = 0;
    for (int32_t child = 1; child < count; k = child, child = 2 * k + 1) {
        child += child + 1 < count && b->heap[child + 1].gain > b->heap[child].gain;
        if (b->heap[child].gain < last.gain)
            break;
        b->heap[k] = b->heap[child];
        b->place[b->heap[k].vertex] = k;
    }
    b->heap[k] = last;
    b->place[last.vertex] = k;
}

/* The weight that the separator loses if v leaves it, away from the half `from`. */
static inline int32_t gain_of(const struct bisection *b, int32_t v, enum part from)
{
    const struct narrow_graph *graph = b->graph;
    int32_t gain = graph->weight[v];
    for (int32_t e = graph->start[v]; e < graph->start[v + 1]; e++)
        gain -= graph->weight[graph->adjacent[e]] & -(b->part[graph->adjacent[e]] == from);
    return gain;
}

/* Takes u from the half `from` into the separator, and into the heap, at its place `end`. */
static inline void pull(struct bisection *b, int32_t u, enum part from, int32_t end)
{
    const struct narrow_graph *graph = b->graph;
    const int32_t weight = graph->weight[u];
    int32_t gain = weight;
    for (int32_t e = graph->start[u]; e < graph->start[u + 1]; e++) {
        const int32_t x = graph->adjacent[e];
        gain -= graph->weight[x] & -(b->part[x] == from);
        if (b->part[x] == SEPARATOR)
            sift_up(b, b->place[x], (struct candidate){b->heap[b->place[x]].gain + weight, x});
    }
    b->part[u] = SEPARATOR;
    b->weight[from] -= weight;
    b->weight[SEPARATOR] += weight;
    sift_up(b, end, (struct candidate){gain, u});
}

/* Undoes the moves after the first `kept` of the log, and lists the separator again. */
static void settle(struct bisection *b, enum part to, int64_t kept, int64_t logged)
{
    while (logged > kept) {
        const int32_t v = b->log[--logged];
        b->part[v] = b->part[v] == to ? SEPARATOR : !to;
    }
    int32_t size = 0;
    for (int32_t k = 0; kept > 0 && k < b->size; k++)
        if (b->part[b->separator[k]] == SEPARATOR)
            b->separator[size++] = b->separator[k];
    for (int64_t k = 0; k < kept; k++)
        if (b->part[b->log[k]] == SEPARATOR)
            b->separator[size++] = b->log[k];
    b->size = kept > 0 ? size : b->size;
}

/* Returns whether it has found a better separator. */
static bool pass_into(struct bisection *b, enum part to, int32_t most_misses)
{
    const struct narrow_graph *graph = b->graph;
    const enum part from = !to;
    int32_t count = 0;
    for (; count < b->size; count++)
        sift_up(b, count,
                (struct candidate){gain_of(b, b->separator[count], from), b->separator[count]});
    int64_t best[PARTS], kept = 0, logged = 0;
    memcpy(best, b->weight, sizeof best);
    double least = bisection_cost(best);
    for (int32_t misses = 0; count > 0 && misses < most_misses; misses++) {
        const int32_t v = b->heap[0].vertex, weight = graph->weight[v];
        const int64_t grown = b->weight[to] + weight,
                      shrunk = b->weight[from] + b->heap[0].gain - weight;
        if ((double)grown > b->largest_share * (double)(grown + shrunk))
            break;
        pop(b, --count);
        b->part[b->log[logged++] = v] = to;
        b->weight[to] += weight;
        b->weight[SEPARATOR] -= weight;
        for (int32_t e = graph->start[v]; e < graph->start[v + 1]; e++)
            if (b->part[graph->adjacent[e]] == from)
                pull(b, b->log[logged++] = graph->adjacent[e], from, count++);
        const double cost = bisection_cost(b->weight);
        if (cost < least) {
            least = cost;
            memcpy(best, b->weight, sizeof best);
            kept = logged;
            misses = -1;
        }
    }
    settle(b, to, kept, logged);
    memcpy(b->weight, best, sizeof best);
    return kept > 0;
}

/* The passes go into each half in turn, first the lighter, until both have failed in a row. */
void bisection_refine(struct bisection *b, int passes, int32_t most_misses)
{
    enum part to = b->weight[SECOND_HALF] < b->weight[FIRST_HALF];
    for (int failures = 0; passes > 0 && failures < 2; passes--, to = !to)
        failures = pass_into(b, to, most_misses) ? 0 : failures + 1;
}
