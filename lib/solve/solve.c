#include "lib/solve/solve.h"

#include "base/clock.h"
#include "base/status.h"
#include "base/threads.h"
#include "lib/solve/refine.h"
#include "lib/solve/vectors.h"

#include <inttypes.h>
#include <math.h>

/* A large x can hide an inconsistency from the backward error. In the scaled system it cannot; the
 * level is looser there, since the rounding errors in b are not those of that system. */
static const double INCONSISTENT = 1e-8;

struct survey {
    const double *x;
    int64_t n, ld;
    atomic_bool finite;
};

static void survey_columns(void *context, int64_t first, int64_t end)
{
    struct survey *survey = context;
    for (int64_t c = first; c < end; c++)
        if (!all_finite(survey->x + c * survey->ld, survey->n))
            survey->finite = false;
}

/* Finds the first entry that is not finite, counted from the matrix's base. */
static bool find_nonfinite(const spica_factor *factor, const double *x, int64_t ld, int64_t count,
                           int32_t *row, int64_t *column)
{
    const struct pattern *pattern = &factor->analysis->pattern;
    struct survey survey = {x, pattern->n, ld, true};
    share_out(count > 1 ? factor_threads(factor) : 1, count, (double)count * pattern->n / 4,
              survey_columns, &survey);
    for (int64_t c = 0; !survey.finite && c < count; c++) {
        for (int32_t i = 0; i < pattern->n; i++) {
            if (!isfinite(x[c * ld + i])) {
                *row = i + pattern->base;
                *column = c + pattern->base;
                return true;
            }
        }
    }
    return false;
}

/* `part` is null for the whole inverse. */
static spica_status solve_block(const spica_factor *factor, const spica_part *part,
                                const struct vectors *vectors, struct solve_report *report)
{
    struct workspace *work;
    TRY(workspace_take(factor, inverse_width(factor, vectors->count), &work));
    spica_status status;
    if (part)
        status = inverse_apply_part(factor, work, *part, vectors);
    else if (factor->settings.check == CHECK_OFF)
        status = inverse_apply(factor, work, vectors);
    else
        status = solve_refined(factor, work, vectors, report);
    workspace_return(factor, work);
    return status;
}

static spica_status solve_blocks(const spica_factor *factor, const spica_part *part,
                                 const struct columns *columns, struct solve_report *report)
{
    const int base = factor->analysis->pattern.base;
    int32_t row;
    int64_t column;
    if (factor->analysis->pattern.n == 0)
        return SPICA_OK;
    if (find_nonfinite(factor, columns->b, columns->ldb, columns->count, &row, &column))
        return FAIL(SPICA_ERROR_INPUT,
                    "row %d of right-hand side %" PRId64 " (counting from %d) is not finite", row,
                    column, base);
    /* BLAS gives a vector other bits in a block than alone. */
    const bool singly =
        !factor->kernels->is_own && factor->settings.reproducible != REPRODUCIBLE_OFF;
    const int32_t block = singly ? 1 : MOST_VECTORS;
    for (int64_t first = 0; first < columns->count; first += block) {
        struct vectors vectors = {.count = (int32_t)min64(block, columns->count - first)};
        for (int32_t c = 0; c < vectors.count; c++) {
            vectors.in[c] = columns->b + (first + c) * columns->ldb;
            vectors.out[c] = columns->x + (first + c) * columns->ldx;
        }
        TRY(progress_report(factor->settings.progress, "solve",
                            (double)first / (double)columns->count));
        TRY(solve_block(factor, part, &vectors, report));
    }
    if (find_nonfinite(factor, columns->x, columns->ldx, columns->count, &row, &column))
        return FAIL(SPICA_ERROR_OVERFLOW,
                    "row %d of solution %" PRId64 " (counting from %d) overflowed", row, column,
                    base);
    return progress_report(factor->settings.progress, "solve", 1);
}

spica_status solve_whole(const spica_factor *factor, const struct columns *columns)
{
    const double start = clock_seconds();
    struct solve_report report = {.backward_error = factor->settings.check == CHECK_ON ? 0 : NAN};
    TRY(solve_blocks(factor, NULL, columns, &report));
    report.seconds = clock_seconds() - start;
    pthread_mutex_lock(&factor->cache->lock);
    factor->cache->latest = report;
    factor->cache->solved = true;
    pthread_mutex_unlock(&factor->cache->lock);
    if (isinf(report.backward_error))
        return FAIL(SPICA_ERROR_OVERFLOW, "the residual overflowed, so x could not be checked");
    const double accuracy = factor->settings.accuracy;
    const int64_t zeros = factor->tally.zero;
    if (zeros > 0 &&
        (report.backward_error > accuracy || report.scaled_error > fmax(INCONSISTENT, accuracy)))
        return FAIL(SPICA_ERROR_INCONSISTENT,
                    "the matrix is singular (zero pivots: %" PRId64 "), and the system has no "
                    "solution: a relative residual of %.1e remains",
                    zeros, fmax(report.backward_error, report.scaled_error));
    if (report.backward_error > accuracy)
        return FAIL(SPICA_ERROR_ACCURACY, "the backward error is %.1e after %d steps of refinement",
                    report.backward_error, report.refinement_steps);
    if (zeros > 0)
        return FAIL(SPICA_WARNING_SINGULAR,
                    "the matrix is singular (zero pivots: %" PRId64
                    "), so x is one of many solutions",
                    zeros);
    return SPICA_OK;
}

spica_status solve_part(const spica_factor *factor, spica_part part, const struct columns *columns)
{
    return solve_blocks(factor, &part, columns, NULL);
}
