/* The steps of the symbolic analysis. It orders the graph of A, amalgamates the elimination tree
 * into supernodes, reorders the columns within them, lists the rows of each front, maps A's entries
 * and the contribution blocks into the fronts, and cuts the tree into tasks. */
#include "lib/analyse/analysis.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/status.h"
#include "base/threads.h"
#include "lib/analyse/replan.h"

#include <stdio.h>

/* The time of an ordering, in flops for each adjacency entry. It decides whether to use threads. */
enum { COST_OF_EDGE = 2000 };

/* If L has more entries than this, the ordering's freed memory is returned to the system. */
enum { LARGE_FACTOR = 20000000 };

/* A plan is made for at most this many workers, so that counts of tasks fit in an int. */
enum { MOST_WORKERS = 1 << 22 };

/* Checks that the caller's order is a permutation, and copies it to `order`, counted from 0.
 * `seen_at` is workspace for n items. */
static spica_status check_order(const spica_matrix *a, const int32_t *given, int32_t *order,
                                int32_t *seen_at)
{
    for (int32_t v = 0; v < a->n; v++)
        seen_at[v] = -1;
    for (int32_t k = 0; k < a->n; k++) {
        if (given[k] < a->base || given[k] >= a->n + a->base)
            return FAIL(SPICA_ERROR_INPUT, "item %d of the order is %d, which is out of range",
                        k + a->base, given[k]);
        order[k] = given[k] - a->base;
        if (seen_at[order[k]] >= 0)
            return FAIL(SPICA_ERROR_INPUT, "items %d and %d of the order are both %d",
                        seen_at[order[k]] + a->base, k + a->base, given[k]);
        seen_at[order[k]] = k;
    }
    return SPICA_OK;
}

static int threads_for(const struct settings *settings, const struct graph *graph)
{
    return settings_threads(settings, COST_OF_EDGE * (double)graph->start[graph->n]);
}

/* Computes the order, the elimination tree and the column counts. The order is `given` if that is
 * not null, else one that keeps the tree's partners together if it has any, else the settings'
 * choice. */
static spica_status choose_order(spica_analysis *analysis, const spica_matrix *a,
                                 const struct graph *graph, const int32_t *given,
                                 struct elimination *elimination)
{
    const struct settings *settings = &analysis->settings;
    struct pattern *pattern = &analysis->pattern;
    if (given) {
        TRY(check_order(a, given, pattern->order, pattern->position));
        return elimination_from_order(graph, pattern->order, elimination);
    }
    const int threads = threads_for(settings, graph);
    if (!analysis->tree.partner) {
        const bool plain = settings->ordering != ORDERING_MATCHING;
        return order_graph(graph, plain ? settings->ordering : ORDERING_AUTO, threads, elimination);
    }

    /* These column counts give each member of a pair the neighbours of both. The true counts are
     * smaller, so they are computed again from the order. */
    struct elimination merged;
    TRY(order_graph_in_pairs(graph, analysis->tree.partner, ORDERING_AUTO, threads, &merged));
    const spica_status status = elimination_from_order(graph, merged.order, elimination);
    elimination_free(&merged);
    elimination->ordering = ORDERING_MATCHING;
    return status;
}

/* As choose_order(), for a Schur complement: only the block A11 that will be eliminated is ordered,
 * and the Schur variables go last. */
static spica_status choose_order_around(spica_analysis *analysis, const spica_matrix *a,
                                        const struct graph *graph, const int32_t *given,
                                        struct elimination *elimination)
{
    struct graph cut;
    spica_status status = schur_cut_graph(&analysis->schur, graph, &cut);
    if (status == SPICA_OK)
        status = choose_order(analysis, a, &cut, given, elimination);
    graph_free(&cut);
    analysis->tree.schur_columns = analysis->schur.count;
    return status < 0 ? status : schur_keep_back(&analysis->schur, graph, elimination);
}

/* Orders the graph and forms the supernodes. Sets the pattern's order and the tree's nodes. */
static spica_status make_nodes(spica_analysis *analysis, const spica_matrix *a,
                               const struct graph *graph, const int32_t *given)
{
    struct pattern *pattern = &analysis->pattern;
    pattern->n = graph->n;
    pattern->order = allocate(graph->n, sizeof *pattern->order);
    pattern->position = allocate(graph->n, sizeof *pattern->position);
    if (!pattern->order || !pattern->position)
        return SPICA_ERROR_MEMORY;
    struct elimination elimination = {0};
    spica_status status = (analysis->schur.count > 0 ? choose_order_around : choose_order)(
        analysis, a, graph, given, &elimination);
    if (status == SPICA_OK)
        status = tree_amalgamate(&analysis->tree, &elimination, graph->n, analysis->settings.nemin,
                                 pattern->order);
    analysis->ordering = elimination.ordering;
    analysis->factor_entries = elimination.entries;
    analysis->flops = elimination.flops;
    elimination_free(&elimination);
    for (int32_t k = 0; status == SPICA_OK && k < graph->n; k++)
        pattern->position[pattern->order[k]] = k;
    return status;
}

/* Whether postorder=off applies, so that results are reported in the order that was asked for. */
static bool keeps_exact_order(const spica_analysis *analysis, const int32_t *given)
{
    return analysis->settings.postorder == POSTORDER_OFF && analysis->schur.count == 0 &&
           (given || analysis->settings.ordering == ORDERING_NATURAL);
}

static spica_status note_asked_order(spica_analysis *analysis, const spica_matrix *a,
                                     const int32_t *given)
{
    analysis->asked_place = allocate(a->n, sizeof *analysis->asked_place);
    if (!analysis->asked_place)
        return SPICA_ERROR_MEMORY;
    for (int32_t k = 0; k < a->n; k++)
        analysis->asked_place[given ? given[k] - a->base : k] = k;
    return SPICA_OK;
}

/* The context of list_rows(). */
struct listing {
    spica_analysis *analysis;
    const struct graph *graph;
    char failure[2][128]; /* each item's error message, since messages are local to a thread */
};

/* Item 0 lists the rows of the fronts, and item 1 those of A's columns. Each needs only the final
 * order, so share_out() may run them on two threads. */
static void list_rows(void *context, int64_t first, int64_t end)
{
    struct listing *listing = context;
    spica_analysis *analysis = listing->analysis;
    for (int64_t which = first; which < end; which++)
        if ((which == 0 ? tree_list_rows(&analysis->tree, listing->graph, &analysis->pattern)
                        : pattern_fill(&analysis->pattern, listing->graph)) < 0)
            snprintf(listing->failure[which], sizeof *listing->failure, "%s", spica_message());
}

static void take_survey(struct job *job, void *survey)
{
    *(struct device_survey *)survey = job_survey(job);
}

/* The devices that may own subtrees, which an empty job starts and describes. There are none on a
 * cluster, or if the options fix the plan. Nor are there if they will not start, which the
 * factorization reports. */
static struct device_survey survey_owners(const struct settings *settings,
                                          struct worker_request workers)
{
    struct device_survey survey = {0};
    struct job_settings job = {.runtime = RUNTIME_STARPU, .workers = workers};
    struct job_report report;
    const bool is_free = settings->reproducible == REPRODUCIBLE_OFF && settings->prune == SIZE_AUTO;
    if (is_free && cluster_size(settings->cluster) == 1 && devices_in(workers.count) > 0 &&
        settings_check(settings) == SPICA_OK &&
        kernels_select(KERNELS_AUTO, &job.kernels) == SPICA_OK)
        job_run(&job, take_survey, &survey, &report);
    return survey;
}

/* A bound on the bytes of the tree and of A, as tasks read them. */
static double input_bytes(const spica_analysis *analysis)
{
    const struct tree *tree = &analysis->tree;
    return (double)pattern_slots(&analysis->pattern) * (sizeof(scalar) + sizeof *tree->front_row) +
           (analysis->pattern.n + 1.0) * sizeof *analysis->pattern.start +
           (double)tree->nodes * (sizeof *tree->node + sizeof(struct batch_entry)) +
           2.0 * (double)tree->maps_size * sizeof *tree->maps;
}

spica_status analysis_plan(spica_analysis *analysis)
{
    const struct settings *settings = &analysis->settings;
    struct tree *tree = &analysis->tree;
    const double cost = tree_cost(tree);
    const struct worker_request workers = settings_workers(settings, cost);
    analysis->workers = workers.count[PROCESSOR_CPU];
    const int ranks = cluster_size(settings->cluster);
    const struct plan_request request = {
        .cost = cost,
        .ranks = ranks,
        .workers = (int)min64(MOST_WORKERS, (int64_t)ranks * workers_in(workers.count)),
        .devices = devices_in(workers.count),
        .portable = settings->reproducible != REPRODUCIBLE_OFF,
        .tile = settings->tile,
        .prune = settings->prune,
        .owners = survey_owners(settings, workers),
        .cores = settings->offload == OFFLOAD_ALL ? 0 : workers.count[PROCESSOR_CPU],
        .input_bytes = input_bytes(analysis)};
    TRY(plan_make(&analysis->plan, tree, request));
    tree_free_lists(tree);
    return SPICA_OK;
}

/* Runs all the steps. `graph` is built here if it is empty, and freed once it has served. */
static spica_status analyse(spica_analysis *analysis, const spica_matrix *a, const int32_t *given,
                            struct graph *graph)
{
    const struct settings *settings = &analysis->settings;
    struct pattern *pattern = &analysis->pattern;
    struct tree *tree = &analysis->tree;

    TRY(progress_report(settings->progress, "analyse", 0));
    if (!graph->start)
        TRY(graph_from_view(a, graph));
    TRY(progress_report(settings->progress, "analyse", 0.05));
    TRY(make_nodes(analysis, a, graph, given));
    TRY(progress_report(settings->progress, "analyse", 0.8));

    TRY(tree_list_rows(tree, graph, pattern));
    TRY(keeps_exact_order(analysis, given) ? note_asked_order(analysis, a, given)
                                           : tree_reorder(tree, pattern));
    const int threads = threads_for(settings, graph);
    struct listing listing = {analysis, graph, {"", ""}};
    share_out(min32(2, threads), 2, 4 * (double)graph->start[graph->n], list_rows, &listing);
    for (int which = 0; which < 2; which++)
        if (listing.failure[which][0])
            return FAIL(SPICA_ERROR_MEMORY, "%s", listing.failure[which]);
    graph_free(graph);
    TRY(pattern_remember(pattern, a, threads));
    TRY(tree_map(tree, pattern));

    TRY(analysis_plan(analysis));
    return progress_report(settings->progress, "analyse", 1);
}

spica_status analysis_make(const spica_matrix *a, const struct settings *settings,
                           struct guide guide, spica_analysis **analysis)
{
    const double start = clock_seconds();
    spica_analysis *made = allocate_zeroed(1, sizeof *made);
    if (!made)
        return SPICA_ERROR_MEMORY;
    made->references = 1;
    made->settings = *settings;
    made->tree.partner = guide.partner;
    struct graph own = {0}, *graph = guide.graph ? guide.graph : &own;
    spica_status status =
        schur_make(&made->schur, (int32_t)a->n, guide.schur.count, guide.schur.variable, 0);
    if (status == SPICA_OK)
        status = analyse(made, a, guide.order, graph);
    graph_free(graph);
    if (status < 0) {
        analysis_release(made);
        return status;
    }
    if (made->factor_entries > LARGE_FACTOR)
        return_freed_pages();
    made->seconds = clock_seconds() - start;
    *analysis = made;
    return SPICA_OK;
}

double analysis_memory(const spica_analysis *analysis, int workers, bool pivoted,
                       int64_t entry_bytes)
{
    const struct plan *plan = &analysis->plan;
    const int rank = max32(0, cluster_rank(analysis->settings.cluster));
    double entries = (double)plan_held(plan, rank, pivoted) +
                     (double)pattern_slots(&analysis->pattern) +
                     (double)workers * (double)(plan->stack_size + KERNEL_SCRATCH);
    for (int32_t o = 0; o < plan->outputs; o++)
        entries += (double)plan->output_size[o];
    return entries * (double)entry_bytes;
}

spica_analysis *analysis_retain(const spica_analysis *analysis)
{
    spica_analysis *shared = (spica_analysis *)analysis;
    shared->references++;
    return shared;
}

void analysis_release(spica_analysis *analysis)
{
    if (!analysis || --analysis->references > 0)
        return;
    if (analysis->base) {
        replan_free(analysis);
        return;
    }
    pattern_free(&analysis->pattern);
    schur_free(&analysis->schur);
    tree_free(&analysis->tree);
    plan_free(&analysis->plan);
    scaling_free(&analysis->matching);
    free(analysis->asked_place);
    free(analysis);
}
