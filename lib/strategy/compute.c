/* Chooses between Cholesky and LDL^T from the values of A, runs the factorization, and turns its
 * outcome into a status. With kind=auto, Cholesky is tried if the diagonal is positive, and LDL^T
 * takes over if Cholesky breaks down or A proves singular. */
#include "base/clock.h"
#include "base/status.h"
#include "kernels/cpu/openblas.h"
#include "lib/strategy/attempt.h"
#include "lib/strategy/remedies.h"

#include <float.h>
#include <inttypes.h>

/* A Cholesky pivot below this share of its diagonal entry has no correct digit. */
static const double ROUNDING_ONLY = 2 * DBL_EPSILON;

static struct diagonal_summary survey_diagonal(const spica_factor *factor)
{
    const struct symmetric a = factor_matrix(factor);
    struct diagonal_summary summary = {.least = INFINITY};
    for (int32_t k = 0; k < analysis_interior(factor->analysis); k++) {
        const double entry = a.value[a.start[k]];
        summary.positive += entry > 0;
        summary.zero += entry == 0;
        summary.trace += entry;
        summary.least = entry < summary.least ? entry : summary.least;
    }
    return summary;
}

/* Attempts Cholesky, and verifies the inertia if that succeeds. */
static spica_status run_cholesky(spica_factor *factor, double tolerance, struct verification *v)
{
    TRY(attempt_cholesky(factor, tolerance));
    *v = (struct verification){.largest_zero = factor_chooses_zeros(factor) ? INFINITY : 0};
    return verify_factorization(factor, v);
}

/* Cholesky for kind=spd. A breakdown is an error that names its variable, and so is a pivot that
 * verification proves to be zero. */
static spica_status run_definite(spica_factor *factor, struct verification *v)
{
    const struct pattern *pattern = &factor->analysis->pattern;
    const spica_status status = run_cholesky(factor, 0, v);
    const bool is_singular =
        status == SPICA_OK && v->finding.added > 0 && v->finding.doubt == DOUBT_NONE;
    if (status != SPICA_ERROR_NOT_DEFINITE && !is_singular)
        return status;
    factor->failed_variable =
        is_singular ? v->zero_variable : pattern->order[factor->report.failed_column];
    return FAIL(SPICA_ERROR_NOT_DEFINITE,
                "the matrix is not positive definite: the pivot in column %d (counting from %d) "
                "is %s",
                factor->failed_variable + pattern->base, pattern->base,
                is_singular ? "zero but for rounding" : "not positive");
}

/* Cholesky for kind=auto. Fails with SPICA_ERROR_NOT_DEFINITE if LDL^T is needed after all. */
static spica_status try_definite(spica_factor *factor, struct verification *v)
{
    const bool chooses = factor_chooses_zeros(factor);
    TRY(run_cholesky(factor, chooses ? ROUNDING_ONLY : settings_zero_tolerance(&factor->settings),
                     v));
    const bool is_singular = v->finding.added > 0 || v->finding.doubt == DOUBT_MISSED_ZERO;
    return chooses && is_singular ? SPICA_ERROR_NOT_DEFINITE : SPICA_OK;
}

/* Runs LDL^T with its remedies, and remembers whether A had a negative or zero pivot. */
static spica_status run_indefinite(spica_factor *factor, const spica_matrix *a,
                                   struct verification *v)
{
    factor->needs_matching |= factor->diagonal.zero > 0;
    TRY(factor_indefinite(factor, a, &v->finding));
    factor->expects_indefinite = factor->tally.negative + factor->tally.zero > 0;
    return SPICA_OK;
}

/* Runs the factorization that the option `kind` calls for. With `auto`, LDL^T is tried first if the
 * previous matrix was indefinite. A matrix that then proves definite is factored again by Cholesky,
 * as it would be in a new factor, since spica_solve_part() means other things for LDL^T. */
static spica_status run_any(spica_factor *factor, const spica_matrix *a, struct verification *v)
{
    const enum kind kind = factor->settings.kind;
    factor->diagonal = survey_diagonal(factor);
    const bool is_positive = factor->diagonal.positive == analysis_interior(factor->analysis);
    if (kind == KIND_INDEFINITE || (kind == KIND_AUTO && !is_positive))
        return run_indefinite(factor, a, v);
    if (kind == KIND_AUTO && factor->expects_indefinite) {
        TRY(run_indefinite(factor, a, v));
        if (factor->expects_indefinite)
            return SPICA_OK;
    }
    TRY(factor_switch(factor, factor->origin, a));
    if (kind == KIND_SPD)
        return run_definite(factor, v);
    const spica_status status = try_definite(factor, v);
    return status == SPICA_ERROR_NOT_DEFINITE ? run_indefinite(factor, a, v) : status;
}

/* Selects the CPU kernels. Where `auto` would pick BLAS, a reproducible run takes the slower
 * portable kernels, since BLAS does not give the same bits everywhere. */
static spica_status choose_kernels(spica_factor *factor)
{
    TRY(kernels_select(factor->settings.kernels, &factor->kernels));
    if (factor->settings.kernels == KERNELS_AUTO &&
        factor->settings.reproducible != REPRODUCIBLE_OFF && !factor->kernels->is_own)
        return kernels_select(KERNELS_PORTABLE, &factor->kernels);
    if (factor->kernels->is_own)
        return SPICA_OK;
    return openblas_reserve(factor_job(factor).workers.count[PROCESSOR_CPU]);
}

/* The warning, if any, that a finished factorization returns, with its message. */
static spica_status warn(const spica_factor *factor)
{
    const struct tally *tally = &factor->tally;
    const bool is_unsure = is_grounded(factor->doubt);
    if (tally->zero > 0)
        return FAIL(SPICA_WARNING_SINGULAR, "the matrix is singular (zero pivots: %" PRId64 ")%s%s",
                    tally->zero, is_unsure ? ", but its inertia is unsure: " : "",
                    is_unsure ? doubt_reason(factor->doubt) : "");
    if (tally->perturbed > 0)
        return FAIL(SPICA_WARNING_PERTURBED,
                    "%" PRId64 " pivots were perturbed, so the inertia is unsure",
                    tally->perturbed);
    if (is_unsure)
        return FAIL(SPICA_WARNING_ILL_CONDITIONED,
                    "the matrix is singular or nearly so, and its inertia is unsure: %s",
                    doubt_reason(factor->doubt));
    return SPICA_OK;
}

spica_status factor_compute(spica_factor *factor, const spica_matrix *a)
{
    const double start = clock_seconds();
    factor->cache->solved = factor->cache->has_breakdown = false;
    factor->cache->threads = 0; /* the cores that this process may use can change */
    if (factor->settings.reproducible != REPRODUCIBLE_OFF)
        factor_forget(factor);
    profile_clear(&factor->profile);
    take_device_use();
    TRY(settings_check(&factor->settings));
    TRY(factor_choose_plan(factor));
    TRY(choose_kernels(factor));
    TRY(factor_load(factor, a));
    struct verification v = {0};
    TRY(run_any(factor, a, &v));
    factor->doubt = factor->cache->doubt = v.finding.doubt;
    factor->is_ill_conditioned = v.finding.ill_conditioned;
    enum doubt doubt;
    if (factor->settings.cluster) /* verifying is collective, so it cannot wait for a query */
        TRY(verified_doubt(factor, &doubt));
    TRY(progress_report(factor->settings.progress, "factor", 1));
    factor->seconds = clock_seconds() - start;
    factor->use = take_device_use();
    return warn(factor);
}

struct determinant factor_determinant(const spica_factor *factor)
{
    const double *scale = scaler_factors(&factor->scaler);
    struct determinant determinant =
        factor->settings.cluster ? factor->determinant : layout_determinant(&factor->layout);
    /* det A = det(S A S) / det(S)^2 */
    const bool *in_schur = factor->analysis->schur.holds;
    for (int32_t i = 0; scale && i < factor->analysis->pattern.n; i++)
        determinant.log_magnitude -= in_schur && in_schur[i] ? 0 : 2 * log(scale[i]);
    return determinant;
}
