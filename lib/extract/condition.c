/* Estimates the 1-norm of A^-1 by the method of Hager, "Condition estimates" (1984).
 *
 * That norm is the maximum of the convex function |A^-1 x| on the unit ball of the 1-norm, and is
 * attained at a vertex e(j). For a symmetric A the gradient is A^-1 sign(A^-1 x). Each step moves
 * to the vertex at the gradient's largest entry, until that brings no gain. One vector of
 * alternating signs is tried too, as in Higham, "FORTRAN codes for estimating the one-norm of a
 * real or complex matrix, with applications to condition estimation" (1988). */
#include "lib/extract/condition.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/solve/residual.h"
#include "lib/triangular/inverse.h"

enum { MOST_STEPS = 5 };

/* The state of the gradient ascent. */
struct climb {
    const spica_factor *factor;
    struct workspace *work;
    int32_t n;
    double *x;
    double size; /* sqrt(|A|), which scales x so that both x and A^-1 x stay in range */
};

/* Overwrites x with A^-1 x, and sets `norm` to its 1-norm, which is infinite after an overflow. */
static spica_status apply(const struct climb *climb, double *norm)
{
    TRY(progress_report(climb->factor->settings.progress, "solve", 0));
    TRY(inverse_apply(climb->factor, climb->work, &(struct vectors){1, {climb->x}, {climb->x}}));
    *norm = 0;
    for (int32_t i = 0; i < climb->n; i++)
        *norm += fabs(climb->x[i]);
    *norm = isnan(*norm) ? INFINITY : *norm;
    return SPICA_OK;
}

/* Sets `best` to the largest |A^-1 x| found among vectors x whose 1-norm is `size`. */
static spica_status climb_up(const struct climb *climb, double *best)
{
    const int32_t n = climb->n;
    double *x = climb->x, norm;
    for (int32_t i = 0; i < n; i++)
        x[i] = climb->size / n;
    TRY(apply(climb, best));
    for (int step = 1; step < MOST_STEPS && isfinite(*best); step++) {
        for (int32_t i = 0; i < n; i++)
            x[i] = x[i] < 0 ? -climb->size : climb->size;
        TRY(apply(climb, &norm));
        int32_t steepest = 0;
        for (int32_t i = 1; i < n; i++)
            steepest = fabs(x[i]) > fabs(x[steepest]) ? i : steepest;
        for (int32_t i = 0; i < n; i++)
            x[i] = i == steepest ? climb->size : 0;
        TRY(apply(climb, &norm));
        if (norm <= *best)
            break;
        *best = norm;
    }
    for (int32_t i = 0; i < n; i++)
        x[i] = (i % 2 ? -climb->size : climb->size) * (1 + (double)i / max32(1, n - 1)) / (1.5 * n);
    TRY(apply(climb, &norm));
    *best = fmax(*best, norm);
    return SPICA_OK;
}

spica_status estimate_condition(const spica_factor *factor, double *estimate)
{
    struct climb climb = {.factor = factor, .n = factor->analysis->pattern.n};
    *estimate = factor->tally.zero > 0 ? INFINITY : 1;
    if (climb.n == 0 || factor->tally.zero > 0)
        return SPICA_OK;
    TRY(workspace_take(&factor->cache->workspaces, &factor->layout, 1, &climb.work));
    climb.x = workspace_spare(climb.work, climb.n, 1);
    spica_status status = SPICA_ERROR_MEMORY;
    if (climb.x) {
        /* The powers of two keep |A| from overflowing before its root is taken. */
        climb.size = sqrt(norm_times(factor, 0x1p-32, climb.x)) * 0x1p16;
        status = climb_up(&climb, estimate);
        *estimate *= climb.size;
    }
    workspace_return(&factor->cache->workspaces, climb.work);
    return status;
}
