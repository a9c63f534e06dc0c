/* Turns the errors that a solve has measured into its status. docs/singular.md says what each
 * status promises. */
#include "lib/solve/status.h"

#include "base/status.h"
#include "lib/singular/verify.h"
#include "lib/solve/refine.h"

#include <inttypes.h>

/* Up to this backward error, a large residual of a nonsingular system is put down to the condition
 * of A, and gives a warning instead of an error. */
static const double ROUNDED_X = 1e-11;

/* A singular system with a larger relative residual than this is not said to be solved. Where rows
 * differ enough in size, an imbalance that the caller can see may be below their rounding errors.
 */
static const double NOTABLE_RESIDUAL = 1e-6;

spica_status judge_backward_error(const spica_factor *factor, const struct solve_report *report)
{
    if (isinf(report->backward_error))
        return FAIL(SPICA_ERROR_OVERFLOW, "the residual overflowed, so x could not be checked");
    if (report->backward_error > factor->settings.accuracy)
        return FAIL(SPICA_ERROR_ACCURACY, "the backward error is %.1e after %d steps of refinement",
                    report->backward_error, report->refinement_steps);
    return SPICA_OK;
}

/* Returns the error, if any, that the report calls for. Inconsistency comes first, since it
 * explains the others. */
static spica_status judge_errors(const spica_factor *factor, const struct solve_report *report)
{
    const int64_t zeros = factor->tally.zero;
    const double accuracy = factor->settings.accuracy;
    const bool rows_fail = report->rowwise_error > fmax(accuracy, zeros > 0 ? SINGULAR_ROWWISE : 0);
    const bool fails = rows_fail || report->backward_error > accuracy;
    if (report->imbalance.consistency >= (fails ? NEAR_RANGE : OUT_OF_RANGE))
        return FAIL(SPICA_ERROR_INCONSISTENT,
                    "the matrix is singular (zero pivots: %" PRId64 "), and the system has no "
                    "solution: a share of %.1e of the load is out of balance",
                    zeros, report->imbalance.share);
    TRY(judge_backward_error(factor, report));
    if (rows_fail)
        return FAIL(SPICA_ERROR_ACCURACY,
                    "the backward error of one row is %.1e after %d steps of refinement",
                    report->rowwise_error, report->refinement_steps);
    const bool is_excused =
        zeros == 0 && !report->has_diverged && report->backward_error <= ROUNDED_X;
    if (report->relative_residual >= LARGE_RESIDUAL && !is_excused)
        return FAIL(SPICA_ERROR_ACCURACY,
                    "the residual is %.1e times b after %d steps of refinement",
                    report->relative_residual, report->refinement_steps);
    return SPICA_OK;
}

spica_status judge_solution(const spica_factor *factor, const struct solve_report *report)
{
    TRY(judge_errors(factor, report));
    const bool is_unsure = is_grounded(factor->doubt);
    if (factor->tally.zero > 0 && report->relative_residual > NOTABLE_RESIDUAL)
        return FAIL(SPICA_WARNING_SINGULAR,
                    "the matrix is singular (zero pivots: %" PRId64 "), and x leaves a residual of "
                    "%.1e times b: rounding errors hide whether the system has a solution%s%s",
                    factor->tally.zero, report->relative_residual,
                    is_unsure ? "; its inertia is unsure: " : "",
                    is_unsure ? doubt_reason(factor->doubt) : "");
    if (factor->tally.zero > 0)
        return FAIL(SPICA_WARNING_SINGULAR,
                    "the matrix is singular (zero pivots: %" PRId64
                    "), so x is one of many solutions%s%s",
                    factor->tally.zero, is_unsure ? "; its inertia is unsure: " : "",
                    is_unsure ? doubt_reason(factor->doubt) : "");
    if (report->relative_residual >= LARGE_RESIDUAL)
        return FAIL(SPICA_WARNING_ILL_CONDITIONED,
                    "the matrix is so ill-conditioned, or x so near underflow, that rounding x "
                    "leaves a residual of %.1e times b",
                    report->relative_residual);
    if (is_unsure)
        return FAIL(SPICA_WARNING_ILL_CONDITIONED,
                    "the matrix is singular or nearly so, and x may be far from a solution: %s",
                    doubt_reason(factor->doubt));
    return SPICA_OK;
}
