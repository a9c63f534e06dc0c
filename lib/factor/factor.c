#include "lib/factor/factor.h"

#include "base/clock.h"
#include "base/machine.h"
#include "base/memory.h"
#include "base/status.h"
#include "lib/matrix/values.h"
#include "lib/solve/workspace.h"

#include <math.h>

/* Workers are used unasked only if the plan predicts at most this share of the serial time. */
static const double WORTH_WORKERS = 0.85;

spica_status factor_create(const spica_analysis *analysis, const struct settings *settings,
                           spica_factor **factor)
{
    spica_factor *made = allocate_zeroed(1, sizeof *made);
    struct solve_cache *cache = allocate_zeroed(1, sizeof *cache);
    if (!made || !cache) {
        free(made);
        free(cache);
        return SPICA_ERROR_MEMORY;
    }
    pthread_mutex_init(&cache->lock, NULL);
    made->cache = cache;
    made->analysis = analysis_retain(analysis);
    made->settings = *settings;
    *factor = made;
    return SPICA_OK;
}

static void drop_memory(spica_factor *factor)
{
    workspaces_free(factor->cache);
    layout_free(&factor->layout);
    cholesky_free(&factor->cholesky);
    free(factor->values);
    factor->values = NULL;
}

void factor_free(spica_factor *factor)
{
    if (!factor)
        return;
    drop_memory(factor);
    analysis_release(factor->analysis);
    pthread_mutex_destroy(&factor->cache->lock);
    free(factor->cache);
    free(factor);
}

struct job_settings factor_job(const spica_factor *factor)
{
    const struct settings *settings = &factor->settings;
    const struct plan *plan = &factor->analysis->plan;
    struct job_settings job = {.runtime = settings->runtime,
                               .workers = settings_workers(settings, plan->cost),
                               .scheduler = settings_scheduler(settings),
                               .kernels = factor->kernels,
                               .commute = true,
                               .progress = settings->progress};
    const bool parallel = job.workers > 1 && plan->parallel_cost <= WORTH_WORKERS * plan->cost;
    if (job.runtime == RUNTIME_AUTO && !parallel)
        job.runtime = RUNTIME_INLINE;
    return job;
}

static spica_status make_memory(spica_factor *factor)
{
    const spica_analysis *analysis = factor->analysis;
    factor->values = allocate(pattern_slots(&analysis->pattern), sizeof *factor->values);
    if (!factor->values)
        return SPICA_ERROR_MEMORY;
    TRY(layout_create(&factor->layout, analysis, factor->values));
    return cholesky_create(&factor->cholesky, &factor->layout);
}

static spica_status ensure_memory(spica_factor *factor, int workers)
{
    if (factor->values)
        return SPICA_OK;
    const int megabytes = factor->settings.memory_limit;
    const double limit = megabytes == SIZE_AUTO ? machine_memory() : 1e6 * megabytes;
    factor->bytes = analysis_memory(factor->analysis, workers);
    if (factor->bytes > limit)
        return FAIL(SPICA_ERROR_MEMORY,
                    "out of memory: the factorization needs %.0f bytes, and the limit is %.0f",
                    factor->bytes, limit);
    if (make_memory(factor) == SPICA_OK)
        return SPICA_OK;
    drop_memory(factor);
    return FAIL(SPICA_ERROR_MEMORY, "out of memory: the factorization needs %.0f bytes",
                factor->bytes);
}

static spica_status run_cholesky(spica_factor *factor, struct job_settings *job)
{
    const struct pattern *pattern = &factor->analysis->pattern;
    job->flops = factor->analysis->plan.flops;
    job->top_priority = cholesky_top_priority(&factor->analysis->plan);
    const spica_status status = job_run(job, cholesky_submit, &factor->cholesky, &factor->report);
    if (status != SPICA_ERROR_NOT_DEFINITE)
        return status;
    return FAIL(status,
                "the matrix is not positive definite: the pivot in column %d (counting from %d) "
                "is not positive",
                pattern->order[factor->report.failed_column] + pattern->base, pattern->base);
}

spica_status factor_compute(spica_factor *factor, const spica_matrix *a)
{
    const double start = clock_seconds();
    factor->cache->norm = NAN;
    factor->cache->solved = false;
    TRY(kernels_select(factor->settings.kernels, &factor->kernels));
    struct job_settings job = factor_job(factor);
    job.phase = "factor";
    TRY(ensure_memory(factor, job.workers));
    TRY(values_load(&factor->analysis->pattern, a, factor->values));
    TRY(run_cholesky(factor, &job));
    TRY(progress_report(job.progress, job.phase, 1));
    factor->scheduler = factor->report.runtime == RUNTIME_STARPU ? job.scheduler : "none";
    factor->seconds = clock_seconds() - start;
    factor->ready = true;
    return SPICA_OK;
}

spica_status factor_determinant(const spica_factor *factor, int *sign, double *log_magnitude)
{
    const int32_t n = factor->analysis->pattern.n;
    double *diagonal = allocate(n, sizeof *diagonal);
    if (!diagonal)
        return SPICA_ERROR_MEMORY;
    cholesky_diagonal(&factor->layout, diagonal);
    *sign = 1;
    *log_magnitude = 0;
    for (int32_t k = 0; k < n; k++)
        *log_magnitude += 2 * log(diagonal[k]);
    free(diagonal);
    return SPICA_OK;
}
