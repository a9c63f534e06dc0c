/* Runs one attempt at Cholesky or LDL^T: scales the values, sets the pivot tests, runs the job, and
 * records its counts in the factor. */
#include "lib/strategy/attempt.h"

#include "base/status.h"
#include "lib/factor/units.h"
#include "lib/matrix/vectors.h"
#include "lib/singular/screen.h"
#include "lib/strategy/totals.h"

#include <float.h>

/* Delayed pivots are excessive once the flops that they add pass the sum of two terms: a multiple
 * of the plan's cost, and a number for each entry of A, which is about what a new scaling or
 * ordering costs. */
static const double EXCESS_OF_PREDICTED = 1;
static const double EXCESS_PER_ENTRY = 2000;

/* The seconds between polls for MPI messages. This is short beside a task on tiles. */
static const double POLLING_INTERVAL = 4e-4;

/* Entries of L below NEGLIGIBLE are set to zero, so that the product of two entries and a pivot is
 * never subnormal. In an unscaled Cholesky they must also be below NEGLIGIBLE_SHARE times the norm
 * of L's smallest row, which is the square root of A's least diagonal entry. */
static const double NEGLIGIBLE = 0x1p-400, NEGLIGIBLE_SHARE = 0x1p-100;

/* The least zero tolerance at which redundant columns are cleared. A smaller one could tell the
 * rounding errors of such a column from zero. */
static const double ROUNDING_TOLERANCE = 1e-14;

/* The scaling method to use. The caller's scale factors override the option, and `usual` is the
 * method that `auto` stands for. */
static enum scaling_method scaling_for(const spica_factor *factor, enum scaling_method usual)
{
    const enum scaling_method asked = factor->settings.scaling;
    return factor->scaler.given ? SCALING_GIVEN : asked == SCALING_AUTO ? usual : asked;
}

enum scaling_method scaling_for_ldlt(const spica_factor *factor)
{
    return scaling_for(factor, factor->needs_matching ? SCALING_MATCHING : SCALING_EQUILIBRATE);
}

/* Allocates the factorization's storage, and writes the scaled values. */
static spica_status prepare(spica_factor *factor, bool pivoted, enum scaling_method method)
{
    TRY(factor_prepare(factor, pivoted, method != SCALING_NONE || factor->border.interior));
    const struct symmetric a = factor_interior(factor);
    if (method == SCALING_MATCHING && !factor->scaler.reusable && factor->analysis->matching.scale)
        TRY(scaler_seed(&factor->scaler, &factor->analysis->matching, a.n));
    factor->redundancy.terms = 0;
    factor->scaler.threads = factor_threads(factor);
    TRY(scaler_run(&factor->scaler, method, &a, factor->scaled));
    if (factor->border.interior)
        border_attach(&factor->border, factor->analysis, factor->values,
                      scaler_factors(&factor->scaler), factor->scaled);
    return SPICA_OK;
}

/* The size below which entries of L are set to zero. It is 0 where rows may have any size: with a
 * Schur complement, with the caller's scaling, and in an unscaled LDL^T. */
static double negligible_entry(const spica_factor *factor)
{
    if (factor->analysis->schur.count > 0)
        return 0;
    if (factor->scaler.method != SCALING_NONE)
        return scaler_equilibrates(&factor->scaler) ? NEGLIGIBLE : 0;
    if (factor->layout.pivoted || !(factor->diagonal.least > 0))
        return 0;
    return fmin(NEGLIGIBLE, NEGLIGIBLE_SHARE * sqrt(factor->diagonal.least));
}

/* The job settings that both factorizations share. */
static struct job_settings job_of(spica_factor *factor)
{
    struct job_settings job = factor_job(factor);
    job.phase = "factor";
    job.profile = factor->settings.profile ? &factor->profile : NULL;
    job.flops = factor->analysis->plan.flops / factor->analysis->plan.ranks;
    job.polling_interval = POLLING_INTERVAL;
    job.negligible = negligible_entry(factor);
    return job;
}

/* `context` is the factor. Its solves will take residuals on a device if that has A unscaled. */
static void submit_cholesky(struct job *job, void *context)
{
    spica_factor *factor = context;
    cholesky_submit(job, &factor->cholesky);
    if (factor->scaled == factor->values && factor->settings.check == CHECK_ON)
        layout_send_row_lists(&factor->layout, job);
}

/* Runs Cholesky's task flow once. `context` is the factor. */
static spica_status run_cholesky_tasks(void *context)
{
    spica_factor *factor = context;
    struct job_settings job = job_of(factor);
    job.top_priority = cholesky_top_priority(&factor->analysis->plan);
    struct cholesky *cholesky = &factor->cholesky;
    if (cholesky->is_spread) {
        heap_reset(&cholesky->temporaries, factor_memory_limit(factor) - factor->bytes);
        job.temporaries = &cholesky->temporaries;
        job.temporary_budget = cholesky->temporary_budget;
    }
    return job_run(&job, submit_cholesky, factor, &factor->report);
}

/* Runs Cholesky with extended sums, for which sums_run() may repeat the task flow. */
static spica_status run_with_sums(spica_factor *factor)
{
    const struct symmetric a = pattern_matrix(&factor->analysis->pattern, factor->scaled);
    const spica_status status =
        sums_run(&factor->sums, &a, factor_memory_limit(factor) - factor->bytes, run_cholesky_tasks,
                 factor, &factor->rounding);
    factor->bytes += (double)factor->sums.all.heap.peak;
    return status;
}

spica_status attempt_cholesky(spica_factor *factor, double tolerance)
{
    TRY(prepare(factor, false, scaling_for(factor, SCALING_NONE)));
    factor->tally = (struct tally){0};
    factor->rounding = (struct rounding_counts){0};
    factor->cholesky.limits = (struct pivot_limits){tolerance, graded_pivot(factor)};
    factor->entry_size = 1;
    TRY(factor->sums.sum ? run_with_sums(factor) : run_cholesky_tasks(factor));
    const struct plan *plan = &factor->analysis->plan;
    factor->bytes += (double)factor->cholesky.temporaries.peak;
    factor->held_bytes = (double)layout_predicted_bytes(&factor->layout);
    TRY(sum_over_ranks(factor));
    factor->tally = (struct tally){.flops = plan->flops};
    return SPICA_OK;
}

static void shift_diagonal(spica_factor *factor, double shift)
{
    for (int32_t k = 0; k < analysis_interior(factor->analysis); k++)
        factor->scaled[factor->analysis->pattern.start[k]] += shift;
}

/* Multiplies the demoted variables' scale factors by DEMOTION, and scales A again. */
static spica_status demote(spica_factor *factor, const struct attempt *attempt)
{
    const double *weight;
    TRY(equilibration_of(factor, &weight)); /* caches W while S still equilibrates A */
    struct scaler *scaler = &factor->scaler;
    for (int32_t k = 0; k < attempt->demotions; k++)
        scaler->scaling.scale[attempt->demoted[k]] *= DEMOTION;
    scaler->reusable = false;
    const struct symmetric a = factor_interior(factor);
    scaling_apply(&a, scaler->scaling.scale, factor->scaled);
    return SPICA_OK;
}

/* Whether to look for redundant columns before pivoting (lib/ldlt/redundant.h). */
static bool may_clear_redundant(const spica_factor *factor, const struct attempt *attempt)
{
    const struct settings *settings = &factor->settings;
    return factor->scaler.method == SCALING_MATCHING && factor->diagonal.zero > 0 &&
           attempt->shift == 0 && factor->analysis->schur.count == 0 &&
           settings->pivoting != PIVOTING_STATIC && settings->pivoting != PIVOTING_RESTRICTED &&
           settings_zero_tolerance(settings) >= ROUNDING_TOLERANCE;
}

/* The size of the scaled matrix's largest entries, to which the pivot tolerances are relative. It
 * is 1 under Spica's own scalings. */
static double entry_size_of(const spica_factor *factor)
{
    if (scaler_equilibrates(&factor->scaler))
        return 1;
    const double largest =
        largest_magnitude(factor->scaled, pattern_slots(&factor->analysis->pattern));
    return largest > 0 ? largest : 1;
}

static struct pivot_rule pivot_rule(const spica_factor *factor, const struct attempt *attempt)
{
    const struct settings *settings = &factor->settings;
    const double small =
        settings->pivoting == PIVOTING_STATIC ? settings->perturbation : attempt->zero_tolerance;
    return (struct pivot_rule){.growth = 1 / attempt->threshold,
                               .small = fmax(DBL_MIN, small * factor->entry_size),
                               .negligible = negligible_entry(factor)};
}

spica_status attempt_ldlt(spica_factor *factor, const struct attempt *attempt)
{
    struct pivoting_context *context = &factor->ldlt.context;
    const spica_analysis *analysis = factor->analysis;
    const double slots = (double)pattern_slots(&analysis->pattern);
    TRY(prepare(factor, true, scaling_for_ldlt(factor)));
    struct job_settings job = job_of(factor);
    if (attempt->shift != 0)
        shift_diagonal(factor, attempt->shift);
    if (attempt->demotions > 0)
        TRY(demote(factor, attempt));
    if (may_clear_redundant(factor, attempt)) {
        const struct symmetric a = pattern_matrix(&analysis->pattern, factor->scaled);
        TRY(clear_redundant(&a, &factor->scaler.scaling, factor->scaled, &factor->redundancy));
    }
    factor->entry_size = entry_size_of(factor);
    const double excessive = EXCESS_OF_PREDICTED * analysis->plan.cost + EXCESS_PER_ENTRY * slots;
    context->method = factor->settings.pivoting;
    context->rule = pivot_rule(factor, attempt);
    context->tolerated = attempt->may_give_up ? (int64_t)fmin(excessive, 0x1p62) : INT64_MAX;
    const double values = 2 * slots * sizeof(double);
    TRY(ldlt_run(&factor->ldlt, &job, factor_memory_limit(factor) - values, &factor->report));
    factor->tally = factor->ldlt.tally;
    factor->rounding = (struct rounding_counts){0};
    factor->bytes = values + (double)context->heap.peak;
    factor->held_bytes = (double)context->heap.used;
    TRY(sum_over_ranks(factor));
    TRY(check_delays(context));
    return factor->tally.overflow ? FAIL(SPICA_ERROR_OVERFLOW, "the factorization overflowed")
                                  : SPICA_OK;
}
