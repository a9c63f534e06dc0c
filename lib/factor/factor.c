/* A factor's lifetime, its memory, the loading of its values, and the settings of its jobs. */
#include "lib/factor/factor.h"

#include "base/machine.h"
#include "base/memory.h"
#include "base/status.h"
#include "lib/analyse/replan.h"
#include "lib/matrix/values.h"

/* With runtime=auto, CPU workers are used only if the plan predicts that they take at most this
 * share of the serial time. */
static const double WORTH_WORKERS = 0.85;

spica_status factor_create(const spica_analysis *analysis, const struct settings *settings,
                           spica_factor **factor)
{
    spica_factor *made = allocate_zeroed(1, sizeof *made);
    struct solve_cache *cache = made ? solve_cache_create() : NULL;
    if (!cache) {
        free(made);
        return SPICA_ERROR_MEMORY;
    }
    made->cache = cache;
    made->analysis = analysis_retain(analysis);
    made->settings = *settings;
    made->origin = analysis_retain(analysis);
    made->failed_variable = -1;
    factor_forget(made);
    *factor = made;
    return SPICA_OK;
}

/* Frees L, D, the scaled values and the solves' workspaces. A's values stay. */
static void drop_factorization(spica_factor *factor)
{
    workspaces_free(&factor->cache->workspaces);
    layout_free(&factor->layout);
    cholesky_free(&factor->cholesky);
    sums_free(&factor->sums);
    ldlt_free(&factor->ldlt);
    if (factor->scaled != factor->values)
        free(factor->scaled);
    factor->scaled = NULL;
}

/* Takes over a reference to another analysis of the same pattern, or null. It frees the values and
 * the factorization, since their layout depends on the analysis. */
static void factor_adopt(spica_factor *factor, spica_analysis *analysis)
{
    drop_factorization(factor);
    free(factor->values);
    factor->values = NULL;
    border_free(&factor->border);
    factor->scaler.reusable = false;
    analysis_release(factor->analysis);
    factor->analysis = analysis;
    factor->cache->threads = 0;
}

spica_status factor_switch(spica_factor *factor, const spica_analysis *analysis,
                           const spica_matrix *a)
{
    if (factor->analysis == analysis)
        return SPICA_OK;
    factor_adopt(factor, analysis_retain(analysis));
    return factor_load(factor, a);
}

void factor_forget(spica_factor *factor)
{
    if (factor->analysis != factor->origin)
        factor_adopt(factor, analysis_retain(factor->origin));
    analysis_release(factor->matched);
    factor->matched = NULL;
    factor->scaler.reusable = false;
    factor->expects_indefinite = false;
    factor->needs_matching = factor->origin->matching.scale != NULL;
}

spica_status factor_choose_plan(spica_factor *factor)
{
    const struct job_settings job = factor_job(factor);
    const bool has_devices = devices_in(job.workers.count) > 0 &&
                             (job.runtime == RUNTIME_AUTO || job.runtime == RUNTIME_STARPU);
    spica_analysis *chosen = NULL;
    if (has_devices && factor->origin->base)
        chosen = analysis_retain(factor->origin->base);
    else if (!has_devices && plan_has_owners(&factor->origin->plan))
        TRY(replan_for_cores(factor->origin, factor->settings.workers, &chosen));
    if (chosen) {
        analysis_release(factor->origin);
        factor->origin = chosen;
        factor_forget(factor);
    }
    return SPICA_OK;
}

void factor_free(spica_factor *factor)
{
    if (!factor)
        return;
    factor_adopt(factor, NULL);
    analysis_release(factor->origin);
    analysis_release(factor->matched);
    free(factor->redundancy.term);
    scaler_free(&factor->scaler);
    profile_clear(&factor->profile);
    solve_cache_free(factor->cache);
    free(factor);
}

bool factor_verifies(const spica_factor *factor)
{
    return factor->settings.verify != VERIFY_OFF && !runtime_simulates();
}

/* Not with a Schur complement: a pivot cannot be set to zero once it has updated the complement. */
bool factor_chooses_zeros(const spica_factor *factor)
{
    return factor_verifies(factor) && factor->settings.zero_tolerance == REAL_AUTO &&
           factor->analysis->schur.count == 0;
}

/* Whether Cholesky accumulates its updates in extended precision. The tiles of a Schur complement
 * are never factorized, which is when such sums are rounded, so there the updates run in a fixed
 * order instead. */
static bool sums_extended(const spica_factor *factor)
{
    return factor->settings.reproducible >= REPRODUCIBLE_EXTENDED &&
           factor->analysis->schur.count == 0;
}

struct job_settings factor_job(const spica_factor *factor)
{
    const struct settings *settings = &factor->settings;
    const struct plan *plan = &factor->analysis->plan;
    struct job_settings job = {.runtime = settings->runtime,
                               .workers = settings_workers(settings, plan->cost),
                               .kernels = factor->kernels,
                               .commute = settings->reproducible == REPRODUCIBLE_OFF ||
                                          sums_extended(factor),
                               .exact = settings->reproducible != REPRODUCIBLE_OFF,
                               .offload_all = settings->offload == OFFLOAD_ALL,
                               .reads_buses = settings->profile,
                               .cpu_types = settings->cpu_types,
                               .progress = settings->progress};
    if (plan->ranks > 1) {
        job.runtime = RUNTIME_STARPU;
        job.cluster = settings->cluster;
        return job;
    }
    const bool parallel =
        job.workers.count[PROCESSOR_CPU] > 1 && plan->parallel_cost <= WORTH_WORKERS * plan->cost;
    if (job.runtime == RUNTIME_AUTO && !parallel && devices_in(job.workers.count) == 0 &&
        !request_insists(&job.workers))
        job.runtime = RUNTIME_INLINE;
    return job;
}

int factor_threads(const spica_factor *factor)
{
    if (factor->cache->threads == 0) {
        const struct job_settings job = factor_job(factor);
        const bool alone = job.runtime == RUNTIME_INLINE || job.workers.hosting.has_context;
        factor->cache->threads =
            alone ? 1 : min32(job.workers.count[PROCESSOR_CPU], machine_cores());
    }
    return factor->cache->threads;
}

struct settings *factor_change_settings(spica_factor *factor)
{
    factor->cache->threads = 0;
    return &factor->settings;
}

spica_status factor_breakdown(const spica_factor *factor, struct breakdown *breakdown)
{
    struct solve_cache *cache = factor->cache;
    pthread_mutex_lock(&cache->lock);
    const spica_status status =
        cache->has_breakdown ? SPICA_OK : profile_breakdown(&factor->profile, &cache->breakdown);
    cache->has_breakdown = status == SPICA_OK;
    *breakdown = cache->breakdown;
    pthread_mutex_unlock(&cache->lock);
    return status;
}

double factor_memory_limit(const spica_factor *factor)
{
    const int limit = factor->settings.memory_limit;
    const struct cluster *cluster = factor->settings.cluster;
    return limit == SIZE_AUTO ? machine_memory() / (cluster ? cluster->node.ranks : 1)
                              : 1e6 * limit;
}

spica_status factor_load(spica_factor *factor, const spica_matrix *a)
{
    const struct pattern *pattern = &factor->analysis->pattern;
    if (!factor->values)
        factor->values = allocate(pattern_slots(pattern), sizeof *factor->values);
    if (!factor->values)
        return SPICA_ERROR_MEMORY;
    if (cluster_rank(factor->settings.cluster) == 0)
        TRY(values_load(pattern, a, factor_threads(factor), factor->values));
    if (factor->analysis->schur.count > 0)
        TRY(border_cut(&factor->border, factor->analysis, factor->values));
    return cluster_broadcast(factor->settings.cluster, factor->values,
                             pattern_slots(pattern) * sizeof *factor->values);
}

static spica_status make_memory(spica_factor *factor, bool pivoted, bool scales)
{
    const int64_t slots = pattern_slots(&factor->analysis->pattern);
    factor->scaled = scales ? allocate(slots, sizeof *factor->scaled) : factor->values;
    if (!factor->scaled)
        return SPICA_ERROR_MEMORY;
    TRY(layout_create(&factor->layout, factor->analysis, pivoted, factor->scaled, sizeof(scalar)));
    if (pivoted)
        return ldlt_create(&factor->ldlt, &factor->layout);
    TRY(cholesky_create(&factor->cholesky, &factor->layout));
    if (!sums_extended(factor))
        return SPICA_OK;
    return sums_create(&factor->sums, &factor->layout,
                       factor->settings.reproducible == REPRODUCIBLE_QUAD);
}

spica_status factor_prepare(spica_factor *factor, bool pivoted, bool scales)
{
    const double limit = factor_memory_limit(factor);
    factor->bytes = analysis_memory(
        factor->analysis, factor_job(factor).workers.count[PROCESSOR_CPU], pivoted, sizeof(scalar));
    if (factor->bytes > limit)
        return FAIL(
            SPICA_ERROR_MEMORY,
            "out of memory: the factorization needs %.0f MB, and memory_limit allows %.0f MB",
            megabytes(factor->bytes), limit / 1e6);
    solve_cache_outdate(factor->cache);
    layout_outdate_values(&factor->layout);
    if (pivoted)
        workspaces_outdate(&factor->cache->workspaces);
    if (factor->scaled && factor->layout.pivoted == pivoted &&
        (!scales || factor->scaled != factor->values))
        return SPICA_OK;
    drop_factorization(factor);
    if (make_memory(factor, pivoted, scales) == SPICA_OK)
        return SPICA_OK;
    drop_factorization(factor);
    return FAIL(SPICA_ERROR_MEMORY, "out of memory: the factorization needs %.0f MB",
                megabytes(factor->bytes));
}
