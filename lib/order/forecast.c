/* Predicts the times of a factorization and of a nested dissection, for the choice of an ordering.
 * Before any ordering has run, the flops of a mesh are estimated as a multiple of s^3, the cost of
 * a dense factorization of its cross-section s. That is the weight of the middle level of a
 * breadth-first search. */
#include "lib/order/forecast.h"

#include "base/memory.h"

/* Seconds on a nominal machine. */
static const double PER_FLOP = 1 / 40e9;
static const double PER_FACTOR_ENTRY = 5e-9;
static const double DISSECTION_AT_LEAST = 1e-2;
static const double DISSECTION_PER_VERTEX = 3e-6;
static const double DISSECTION_PER_NEIGHBOUR = 3.5e-7;

/* The shares of the flops and of the entries of L that dissection typically saves over minimum
 * degree, and the number of factorizations that are assumed to use one ordering. */
static const double FLOPS_SAVED = 0.6;
static const double ENTRIES_SAVED = 0.3;
static const double FACTORIZATIONS = 3;

/* A low value for the ratio of a mesh's flops to the cube of its cross-section. */
static const double FLOPS_PER_CUBE = 1.5;

/* Dissection by levels costs about 1.5 times as much as minimum degree. It is reliably better on a
 * graph of at least LEAST_LEVELLED vertices whose forecast has FLOPS_FOR_LEVELS flops for each
 * vertex and as many for every four adjacency entries. */
enum { LEAST_LEVELLED = 8000, FLOPS_FOR_LEVELS = 250 };

static double factor_seconds(double flops, double entries)
{
    return PER_FLOP * flops + PER_FACTOR_ENTRY * entries;
}

bool factors_faster(const struct elimination *a, const struct elimination *b)
{
    return factor_seconds(a->flops, (double)a->entries) <
           factor_seconds(b->flops, (double)b->entries);
}

bool dissection_pays(const struct graph *graph, double flops, int64_t entries)
{
    const double saved = factor_seconds(FLOPS_SAVED * flops, ENTRIES_SAVED * (double)entries);
    const double cost = DISSECTION_AT_LEAST + DISSECTION_PER_VERTEX * graph->n +
                        DISSECTION_PER_NEIGHBOUR * (double)adjacency_size(graph);
    return FACTORIZATIONS * saved > cost;
}

bool levels_pay(const struct graph *graph, double forecast)
{
    return graph->n >= LEAST_LEVELLED &&
           forecast >= FLOPS_FOR_LEVELS * (graph->n + (double)adjacency_size(graph) / 4);
}

/* A vertex of least positive degree, which in a mesh tends to lie on the boundary. */
static int32_t find_corner(const struct graph *graph)
{
    int32_t corner = 0;
    for (int32_t v = 1; v < graph->n; v++) {
        const int32_t least = degree_of(graph, corner);
        if (least == 0 || (degree_of(graph, v) > 0 && degree_of(graph, v) < least))
            corner = v;
    }
    return corner;
}

/* The level of a breadth-first search that holds the middle vertex. */
struct cross_section {
    double depth;  /* its distance from the start */
    double weight; /* 0 if the search ends before the middle */
};

static struct cross_section search_to_middle(const struct weighted_graph *weighted, int32_t *queue,
                                             bool *seen)
{
    const struct graph *graph = &weighted->graph;
    queue[0] = find_corner(graph);
    seen[queue[0]] = true;
    struct cross_section section = {0};
    int32_t head = 0;
    int32_t tail = 1;
    for (; head < tail && tail <= graph->n / 2; section.depth++) {
        for (const int32_t level_end = tail; head < level_end; head++) {
            for (int64_t p = graph->start[queue[head]]; p < graph->start[queue[head] + 1]; p++) {
                if (!seen[graph->adjacent[p]])
                    queue[tail++] = graph->adjacent[p];
                seen[graph->adjacent[p]] = true;
            }
        }
    }
    for (; head < tail; head++)
        section.weight += weight_of(weighted, queue[head]);
    return section;
}

static double cube(double x)
{
    return x * x * x;
}

/* Trees and network-like graphs have wide levels but small separators, so the estimate must not be
 * applied to them. They differ from a mesh in having a mean degree of at most 3, or far fewer
 * levels than the cube root of their size. */
spica_status forecast_mesh_flops(const struct weighted_graph *graph, double *flops)
{
    const int32_t n = graph->graph.n;
    *flops = 0;
    if (adjacency_size(&graph->graph) <= 3 * (int64_t)n)
        return SPICA_OK;
    int32_t *queue = allocate_zeroed(n, sizeof(int32_t) + sizeof(bool));
    if (!queue)
        return SPICA_ERROR_MEMORY;
    const struct cross_section section = search_to_middle(graph, queue, (bool *)(queue + n));
    free(queue);
    if (cube(2 * section.depth) >= n)
        *flops = FLOPS_PER_CUBE * cube(section.weight);
    return SPICA_OK;
}

bool belies_forecast(const struct elimination *dissection, double forecast)
{
    return 20 * dissection->flops < forecast;
}
