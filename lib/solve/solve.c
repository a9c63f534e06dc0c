/* The driver of a solve: checks that b is finite, works through it in blocks of columns, and
 * records and judges the outcome. */
#include "lib/solve/solve.h"

#include "base/clock.h"
#include "base/status.h"
#include "base/threads.h"
#include "lib/matrix/vectors.h"
#include "lib/solve/refine.h"
#include "lib/solve/status.h"

#include <inttypes.h>
#include <math.h>

/* The context of a parallel scan for entries that are not finite. */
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

/* Returns whether x has an entry that is not finite, and if so writes the row and column of the
 * first, counted from the matrix's index base. */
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

/* Applies the operation to one block of vectors, with refinement where it calls for that. */
static spica_status operate(const spica_factor *factor, struct workspace *work,
                            struct operation operation, const struct vectors *vectors,
                            struct solve_report *report)
{
    if (operation.kind == APPLY_PART)
        return inverse_apply_part_as_reported(factor, work, operation.part, vectors);
    if (operation.kind == APPLY_INVERSE && factor->tally.zero > 0)
        return nearby_inverse_apply(factor, work, vectors);
    struct pseudo_inverse inverse;
    TRY(pseudo_inverse_open(&inverse, factor, work));
    if (factor->settings.check == CHECK_OFF)
        return pseudo_inverse_apply(&inverse, vectors);
    return solve_refined(&inverse, operation.kind == SOLVE_SYSTEM ? GOAL_SOLUTION : GOAL_ITERATION,
                         vectors, report);
}

static spica_status solve_block(const spica_factor *factor, struct operation operation,
                                const struct vectors *vectors, struct solve_report *report)
{
    struct workspace *work;
    TRY(workspace_take(&factor->cache->workspaces, &factor->layout,
                       inverse_width(factor, vectors->count), &work));
    const spica_status status = operate(factor, work, operation, vectors, report);
    workspace_return(&factor->cache->workspaces, work);
    return status;
}

static spica_status solve_blocks(const spica_factor *factor, struct operation operation,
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
    /* BLAS may round a vector differently in a block than alone, so a reproducible run with BLAS
     * solves for one vector at a time. */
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
        TRY(solve_block(factor, operation, &vectors, report));
    }
    if (find_nonfinite(factor, columns->x, columns->ldx, columns->count, &row, &column))
        return FAIL(SPICA_ERROR_OVERFLOW,
                    "row %d of solution %" PRId64 " (counting from %d) overflowed", row, column,
                    base);
    return progress_report(factor->settings.progress, "solve", 1);
}

spica_status solve_columns(const spica_factor *factor, struct operation operation,
                           const struct columns *columns)
{
    const double start = clock_seconds();
    const bool is_checked = factor->settings.check == CHECK_ON &&
                            (operation.kind == SOLVE_SYSTEM || factor->tally.zero == 0);
    struct solve_report report = {.backward_error = is_checked ? 0 : NAN};
    take_device_use();
    TRY(solve_blocks(factor, operation, columns, &report));
    if (operation.kind == APPLY_PART)
        return SPICA_OK;
    report.seconds = clock_seconds() - start;
    report.use = take_device_use();
    pthread_mutex_lock(&factor->cache->lock);
    factor->cache->latest = report;
    factor->cache->solved = true;
    pthread_mutex_unlock(&factor->cache->lock);
    return operation.kind == SOLVE_SYSTEM ? judge_solution(factor, &report)
                                          : judge_backward_error(factor, &report);
}
