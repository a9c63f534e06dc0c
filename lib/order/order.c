/* The driver of the orderings. It merges indistinguishable vertices or given pairs, sets dense
 * vertices aside, chooses and runs a method on the rest, computes the elimination tree and the
 * column counts, and expands those to the original vertices. */
#include "base/memory.h"
#include "base/status.h"
#include "lib/order/forecast.h"
#include "lib/order/methods.h"

#include <inttypes.h>
#include <stdbool.h>

/* The graph to be eliminated, and its part without dense vertices, which the methods order. */
struct problem {
    const struct weighted_graph *whole;
    struct sparse_part sparse;
    int threads;
};

/* Whether the graph fits the 32-bit offsets of the nested dissections. */
static bool fits_dissection(const struct graph *graph)
{
    return adjacency_size(graph) < INT32_MAX;
}

static spica_status run_method(const struct weighted_graph *graph, enum ordering method,
                               int threads, int32_t *order)
{
    if (method == ORDERING_NATURAL || adjacency_size(&graph->graph) == 0) {
        for (int32_t v = 0; v < graph->graph.n; v++)
            order[v] = v;
        return SPICA_OK;
    }
    if (method == ORDERING_AMD)
        return order_by_amd(&graph->graph, order);
    if (!fits_dissection(&graph->graph))
        return FAIL(SPICA_ERROR_ARGUMENT,
                    "%" PRId64 " off-diagonal entries are too many for the 32-bit indices of "
                    "nested dissection: use ordering=amd",
                    adjacency_size(&graph->graph));
    if (method == ORDERING_MULTILEVEL)
        return order_by_multilevel(graph, threads, order);
    if (method == ORDERING_LEVELS)
        return order_by_levels(graph, threads, order);
    return method == ORDERING_METIS ? order_by_metis(graph, order)
                                    : order_by_scotch(graph, threads, order);
}

/* Orders the sparse part by `method`, appends the dense vertices, and computes the tree and the
 * counts of the whole graph. */
static spica_status eliminate(const struct problem *problem, enum ordering method,
                              struct elimination *result)
{
    const int32_t n = problem->whole->graph.n;
    int32_t *order = allocate(n, sizeof(int32_t));
    if (!order)
        return SPICA_ERROR_MEMORY;
    spica_status status = run_method(&problem->sparse.graph, method, problem->threads, order);
    if (status == SPICA_OK) {
        append_dense(&problem->sparse, n, order);
        status = weighted_elimination(problem->whole, order, result);
    }
    result->ordering = method;
    free(order);
    return status;
}

/* Runs `method` as well, and replaces `best` by its result if that is predicted to factor
 * faster. */
static spica_status challenge(const struct problem *problem, enum ordering method,
                              struct elimination *best)
{
    struct elimination rival = {0};
    TRY(eliminate(problem, method, &rival));
    if (factors_faster(&rival, best)) {
        elimination_free(best);
        *best = rival;
    } else {
        elimination_free(&rival);
    }
    return SPICA_OK;
}

/* ORDERING_AUTO: runs a cheap method (AMD or levels), then SCOTCH too if it is likely to repay its
 * cost. A graph that looks like a large mesh goes straight to SCOTCH, and AMD is tried only if
 * SCOTCH's flops are so far below the forecast that the graph is probably no mesh. */
static spica_status eliminate_by_best(const struct problem *problem, struct elimination *result)
{
    const struct graph *graph = &problem->sparse.graph.graph;
    if (!fits_dissection(graph))
        return eliminate(problem, ORDERING_AMD, result);
    double forecast;
    TRY(forecast_mesh_flops(&problem->sparse.graph, &forecast));
    if (dissection_pays(graph, forecast, 0)) {
        TRY(eliminate(problem, ORDERING_SCOTCH, result));
        return belies_forecast(result, forecast) ? challenge(problem, ORDERING_AMD, result)
                                                 : SPICA_OK;
    }
    TRY(eliminate(problem, levels_pay(graph, forecast) ? ORDERING_LEVELS : ORDERING_AMD, result));
    return dissection_pays(graph, result->flops, result->entries)
               ? challenge(problem, ORDERING_SCOTCH, result)
               : SPICA_OK;
}

/* Eliminates in the natural order. The result still names `ordering` as its method, or
 * ORDERING_NATURAL in place of ORDERING_AUTO. */
static spica_status keep_order(const struct weighted_graph *whole, enum ordering ordering,
                               struct elimination *result)
{
    const struct problem problem = {.whole = whole, .sparse = {.graph = *whole}};
    return eliminate(&problem, ordering == ORDERING_AUTO ? ORDERING_NATURAL : ordering, result);
}

static bool keeps_order(const struct graph *graph, enum ordering ordering)
{
    return ordering == ORDERING_NATURAL || adjacency_size(graph) == 0;
}

static spica_status order_quotient(const struct weighted_graph *quotient, enum ordering ordering,
                                   int threads, struct elimination *result)
{
    if (keeps_order(&quotient->graph, ordering))
        return keep_order(quotient, ordering, result);
    struct problem problem = {.whole = quotient, .threads = threads};
    TRY(remove_dense(quotient, &problem.sparse));
    const spica_status status = ordering == ORDERING_AUTO ? eliminate_by_best(&problem, result)
                                                          : eliminate(&problem, ordering, result);
    sparse_part_free(&problem.sparse);
    return status;
}

/* Orders the quotient graph and expands the result to the n original vertices. It frees
 * `compression`, after a failure too. */
static spica_status order_compressed(struct compression *compression, int32_t n,
                                     enum ordering ordering, int threads,
                                     struct elimination *result)
{
    spica_status status = order_quotient(&compression->quotient, ordering, threads, result);
    if (status == SPICA_OK)
        status = expand_elimination(compression, n, result);
    compression_free(compression);
    if (status < 0)
        elimination_free(result);
    return status;
}

static spica_status check_method(enum ordering ordering)
{
    if (ordering == ORDERING_GIVEN)
        return FAIL(SPICA_ERROR_ARGUMENT, "a given ordering needs its permutation");
    return ordering == ORDERING_METIS ? require_metis() : SPICA_OK;
}

spica_status order_graph(const struct graph *graph, enum ordering ordering, int threads,
                         struct elimination *result)
{
    *result = (struct elimination){0};
    TRY(check_method(ordering));
    struct compression compression = {.quotient.graph = *graph};
    if (!keeps_order(graph, ordering))
        TRY(compress_graph(graph, &compression));
    return order_compressed(&compression, graph->n, ordering, threads, result);
}

static bool has_pairs(int32_t n, const int32_t *partner)
{
    for (int32_t v = 0; v < n; v++)
        if (partner[v] >= 0)
            return true;
    return false;
}

spica_status order_graph_in_pairs(const struct graph *graph, const int32_t *partner,
                                  enum ordering ordering, int threads, struct elimination *result)
{
    if (!has_pairs(graph->n, partner))
        return order_graph(graph, ordering, threads, result);
    *result = (struct elimination){0};
    TRY(check_method(ordering));
    struct compression compression;
    TRY(merge_pairs(graph, partner, &compression));
    return order_compressed(&compression, graph->n, ordering, threads, result);
}
