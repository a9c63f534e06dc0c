/* Choosing the factorization, the scaling and the ordering from the values, and running it. */
#include "base/clock.h"
#include "base/status.h"
#include "cpu/openblas.h"
#include "lib/analyse/matched.h"
#include "lib/cluster/broadcast.h"
#include "lib/cluster/totals.h"
#include "lib/factor/factor.h"
#include "lib/solve/vectors.h"

#include <float.h>
#include <inttypes.h>

/* Delays are a flood once they have added this many times the predicted work, and this many flops
 * for each entry of A, which is about what a remedy costs. */
static const double FLOOD_OF_PREDICTED = 1;
static const double FLOOD_PER_ENTRY = 2000;

/* The seconds that a transfer between ranks may wait: little beside a task on tiles. */
static const double PATIENCE = 4e-4;

struct diagonal_census {
    int32_t positive, zero;
};

static struct diagonal_census survey_diagonal(const spica_factor *factor)
{
    const struct symmetric a = factor_matrix(factor);
    struct diagonal_census census = {0};
    for (int32_t k = 0; k < analysis_interior(factor->analysis); k++) {
        census.positive += a.value[a.start[k]] > 0;
        census.zero += a.value[a.start[k]] == 0;
    }
    return census;
}

/* Readies the memory and the scaled values. `usual` is the scaling that `auto` stands for. */
static spica_status prepare(spica_factor *factor, bool pivoted, enum scaling_method usual)
{
    enum scaling_method method = factor->scaler.given ? SCALING_GIVEN : factor->settings.scaling;
    method = method == SCALING_AUTO ? usual : method;
    TRY(factor_prepare(factor, pivoted, method != SCALING_NONE || factor->border.interior));
    const struct symmetric a = factor_interior(factor);
    if (method == SCALING_MATCHING && !factor->scaler.reusable && factor->analysis->matching.scale)
        TRY(scaler_seed(&factor->scaler, &factor->analysis->matching, a.n));
    factor->scaler.threads = factor_threads(factor);
    TRY(scaler_run(&factor->scaler, method, &a, factor->scaled));
    if (factor->border.interior)
        border_attach(&factor->border, factor->analysis, factor->values,
                      scaler_factors(&factor->scaler), factor->scaled);
    return SPICA_OK;
}

static struct job_settings job_of(spica_factor *factor)
{
    struct job_settings job = factor_job(factor);
    job.phase = "factor";
    job.profile = factor->settings.profile ? &factor->profile : NULL;
    job.flops = factor->analysis->plan.flops / factor->analysis->plan.ranks;
    job.patience = PATIENCE;
    return job;
}

static spica_status run_cholesky_tasks(void *context)
{
    spica_factor *factor = context;
    struct job_settings job = job_of(factor);
    job.top_priority = cholesky_top_priority(&factor->analysis->plan);
    struct cholesky *cholesky = &factor->cholesky;
    if (cholesky->is_spread) {
        heap_reset(&cholesky->loans, factor_memory_limit(factor) - factor->bytes);
        job.loans = &cholesky->loans;
        job.credit = cholesky->credit;
    }
    return job_run(&job, cholesky_submit, cholesky, &factor->report);
}

static spica_status run_with_sums(spica_factor *factor)
{
    const struct symmetric a = pattern_matrix(&factor->analysis->pattern, factor->scaled);
    const spica_status status =
        sums_run(&factor->sums, &a, factor_memory_limit(factor) - factor->bytes, run_cholesky_tasks,
                 factor, &factor->rounding);
    factor->bytes += (double)factor->sums.all.heap.peak * sizeof(double);
    return status;
}

static spica_status run_cholesky(spica_factor *factor)
{
    TRY(prepare(factor, false, SCALING_NONE));
    factor->tally = (struct tally){0};
    factor->rounding = (struct rounding_counts){0};
    factor->cholesky.least =
        factor->settings.kind == KIND_AUTO ? factor->settings.zero_tolerance : 0;
    TRY(factor->sums.sum ? run_with_sums(factor) : run_cholesky_tasks(factor));
    const struct plan *plan = &factor->analysis->plan;
    factor->bytes += (double)factor->cholesky.loans.peak * sizeof(double);
    factor->held_bytes = (double)plan_held(plan, factor->layout.rank, false) * sizeof(double);
    TRY(sum_over_ranks(factor));
    factor->tally = (struct tally){.flops = plan->flops};
    return SPICA_OK;
}

static spica_status run_definite(spica_factor *factor)
{
    const struct pattern *pattern = &factor->analysis->pattern;
    const spica_status status = run_cholesky(factor);
    if (status != SPICA_ERROR_NOT_DEFINITE)
        return status;
    factor->failed_variable = pattern->order[factor->report.failed_column];
    return FAIL(status,
                "the matrix is not positive definite: the pivot in column %d (counting from %d) "
                "is not positive",
                factor->failed_variable + pattern->base, pattern->base);
}

/* Our own scalings bring the largest entries near 1; under any other, tolerances go by them. */
static struct pivot_rule pivot_rule(const spica_factor *factor)
{
    const struct settings *settings = &factor->settings;
    const enum scaling_method scaling = factor->scaler.method;
    const double largest =
        scaling == SCALING_EQUILIBRATE || scaling == SCALING_MATCHING
            ? 1
            : largest_magnitude(factor->scaled, pattern_slots(&factor->analysis->pattern));
    const double small =
        settings->pivoting == PIVOTING_STATIC ? settings->perturbation : settings->zero_tolerance;
    return (struct pivot_rule){.growth = 1 / settings->threshold,
                               .small = fmax(DBL_MIN, small * (largest > 0 ? largest : 1))};
}

static bool may_change_scaling(const spica_factor *factor)
{
    return factor->settings.scaling == SCALING_AUTO && factor->scaler.method == SCALING_EQUILIBRATE;
}

static bool may_change_ordering(const spica_factor *factor, enum ordering asked)
{
    const spica_analysis *analysis = factor->analysis;
    return analysis->settings.ordering == (int)asked && analysis->ordering != ORDERING_MATCHING &&
           analysis->ordering != ORDERING_GIVEN;
}

static spica_status run_ldlt(spica_factor *factor)
{
    struct pivoting_context *context = &factor->ldlt.context;
    const spica_analysis *analysis = factor->analysis;
    const double slots = (double)pattern_slots(&analysis->pattern);
    struct job_settings job = job_of(factor);
    TRY(prepare(factor, true, factor->needs_matching ? SCALING_MATCHING : SCALING_EQUILIBRATE));
    const double flood = FLOOD_OF_PREDICTED * analysis->plan.cost + FLOOD_PER_ENTRY * slots;
    const bool has_remedy =
        may_change_scaling(factor) || may_change_ordering(factor, ORDERING_AUTO);
    context->method = factor->settings.pivoting;
    context->rule = pivot_rule(factor);
    context->tolerated = has_remedy ? (int64_t)fmin(flood, 0x1p62) : INT64_MAX;
    const double values = 2 * slots * sizeof(double);
    TRY(ldlt_run(&factor->ldlt, &job, factor_memory_limit(factor) - values, &factor->report));
    factor->tally = factor->ldlt.tally;
    factor->rounding = (struct rounding_counts){0};
    factor->bytes = values + (double)context->heap.peak * sizeof(double);
    factor->held_bytes = (double)context->heap.used * sizeof(double);
    TRY(sum_over_ranks(factor));
    TRY(check_delays(context));
    return factor->tally.overflow ? FAIL(SPICA_ERROR_OVERFLOW, "the factorization overflowed")
                                  : SPICA_OK;
}

/* Replaces the analysis by one with the matching-based ordering. */
static spica_status reorder(spica_factor *factor, const spica_matrix *a)
{
    const struct symmetric matrix = factor_interior(factor);
    spica_analysis *analysis = NULL;
    TRY(factor_prepare(factor, true, true));
    TRY(scaler_run(&factor->scaler, SCALING_MATCHING, &matrix, factor->scaled));
    if (cluster_rank(factor->settings.cluster) == 0)
        TRY(analyse_again(factor->analysis, matrix.value, &factor->scaler.scaling,
                          factor->settings.progress, &analysis));
    TRY(broadcast_analysis(&factor->analysis->settings, &analysis));
    factor_adopt(factor, analysis);
    factor->needs_matching = true;
    return factor_load(factor, a);
}

/* A flood of delays is met first by a better scaling, and then by a better ordering. Zero pivots
 * are trusted only under a matching, which unlike equilibration cannot leave a block tiny. */
static spica_status run_indefinite(spica_factor *factor, const spica_matrix *a)
{
    if (may_change_ordering(factor, ORDERING_MATCHING))
        TRY(reorder(factor, a));
    for (;;) {
        const spica_status status = run_ldlt(factor);
        const bool flooded = status == STATUS_RETRY;
        const bool doubtful = status == SPICA_OK && factor->tally.zero > 0;
        if ((flooded || doubtful) && may_change_scaling(factor))
            factor->needs_matching = true;
        else if (flooded)
            TRY(reorder(factor, a));
        else
            return status;
    }
}

/* Cholesky is not tried on a matrix that its diagonal rules out, nor after an indefinite one. */
static spica_status run_any(spica_factor *factor, const spica_matrix *a)
{
    if (factor->settings.kind == KIND_SPD)
        return run_definite(factor);
    const struct diagonal_census diagonal = survey_diagonal(factor);
    if (factor->settings.kind == KIND_AUTO &&
        diagonal.positive == analysis_interior(factor->analysis) && !factor->expects_indefinite) {
        const spica_status status = run_cholesky(factor);
        if (status != SPICA_ERROR_NOT_DEFINITE)
            return status;
    }
    factor->needs_matching |= diagonal.zero > 0;
    TRY(run_indefinite(factor, a));
    factor->expects_indefinite = factor->tally.negative + factor->tally.zero > 0;
    return SPICA_OK;
}

/* Where `auto` would fall back on BLAS, the promise of the same bits comes before speed. */
static spica_status choose_kernels(spica_factor *factor)
{
    TRY(kernels_select(factor->settings.kernels, &factor->kernels));
    if (factor->settings.kernels == KERNELS_AUTO &&
        factor->settings.reproducible != REPRODUCIBLE_OFF && !factor->kernels->is_own)
        return kernels_select(KERNELS_PORTABLE, &factor->kernels);
    if (factor->kernels->is_own)
        return SPICA_OK;
    return openblas_reserve(factor_job(factor).crew.count[PROCESSOR_CPU]);
}

spica_status factor_compute(spica_factor *factor, const spica_matrix *a)
{
    const double start = clock_seconds();
    const struct tally *tally = &factor->tally;
    factor->cache->norm = NAN;
    factor->cache->solved = false;
    if (factor->settings.reproducible != REPRODUCIBLE_OFF)
        factor_forget(factor);
    profile_clear(&factor->profile);
    TRY(settings_check(&factor->settings));
    TRY(choose_kernels(factor));
    TRY(factor_load(factor, a));
    TRY(run_any(factor, a));
    TRY(progress_report(factor->settings.progress, "factor", 1));
    factor->seconds = clock_seconds() - start;
    if (tally->zero > 0)
        return FAIL(SPICA_WARNING_SINGULAR, "the matrix is singular (zero pivots: %" PRId64 ")",
                    tally->zero);
    if (tally->perturbed > 0)
        return FAIL(SPICA_WARNING_PERTURBED,
                    "%" PRId64 " pivots were perturbed, so the inertia is unsure",
                    tally->perturbed);
    return SPICA_OK;
}

struct determinant factor_determinant(const spica_factor *factor)
{
    const double *scale = scaler_factors(&factor->scaler);
    struct determinant determinant =
        factor->settings.cluster ? factor->determinant : layout_determinant(&factor->layout);
    const bool *is_kept = factor->analysis->schur.holds;
    for (int32_t i = 0; scale && i < factor->analysis->pattern.n; i++)
        determinant.log_magnitude -= is_kept && is_kept[i] ? 0 : 2 * log(scale[i]);
    return determinant;
}
