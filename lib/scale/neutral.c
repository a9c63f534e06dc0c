/* Finds the neutral units of a matrix: the exponents x that minimize
 *
 *     the sum over the nonzero entries of (log2 |a(i,j)| + x(i) + x(j))^2.
 *
 * Scaling A on both sides only shifts x, so the matrix in these units does not depend on those in
 * which it was given. The normal equations are solved by conjugate gradients, preconditioned by the
 * lengths of the rows. This is the symmetric form of Curtis and Reid's scaling. */
#include "base/memory.h"
#include "base/numbers.h"
#include "lib/matrix/vectors.h"
#include "lib/scale/equilibrate.h"
#include "lib/scale/logarithm.h"
#include "lib/scale/weights.h"

#include <math.h>

enum { MOST_STEPS = 200 };

/* The iteration stops when no row's mean weight is further than this from 0. It is small because a
 * few entries may be all that fixes the units of many rows. */
static const double SETTLED = 1e-2;

/* y = M x, for the matrix M of the normal equations: y(i) sums x(i) + x(j) over row i's entries. */
static void multiply(const struct weights *w, const double *x, double *y)
{
    for (int32_t i = 0; i < w->n; i++) {
        y[i] = (double)length_of(w, i) * x[i];
        for (int64_t p = w->start[i]; p < w->start[i + 1]; p++)
            y[i] += x[w->column[p]];
    }
}

/* Solves for x, in units of weight. `x` and the 3 n items of `room` are zero on entry. */
static void solve(const struct weights *w, double *x, double *room)
{
    const int64_t n = w->n;
    double *r = room, *direction = room + n, *t = room + 2 * n;
    for (int32_t i = 0; i < n; i++)
        for (int64_t p = w->start[i]; p < w->start[i + 1]; p++)
            r[i] -= w->weight[p];
    double square = 1;
    for (int step = 0; step < MOST_STEPS; step++) {
        for (int32_t i = 0; i < n; i++)
            t[i] = r[i] / (double)max64(1, length_of(w, i));
        if (largest_magnitude(t, n) <= SETTLED)
            return;
        const double previous = square;
        square = dot(r, t, n);
        for (int32_t i = 0; i < n; i++)
            direction[i] = t[i] + square / previous * direction[i];
        multiply(w, direction, t);
        const double curvature = dot(direction, t, n);
        if (!(curvature > 0))
            return;
        add_multiple(x, square / curvature, direction, n);
        add_multiple(r, -square / curvature, t, n);
    }
}

spica_status weights_neutralize(struct weights *w, int32_t *exponent)
{
    double *x = allocate_zeroed(4 * (int64_t)w->n, sizeof *x);
    if (!x)
        return SPICA_ERROR_MEMORY;
    solve(w, x, x + w->n);
    for (int32_t i = 0; i < w->n; i++)
        exponent[i] = bounded_exponent(llround(x[i] / STEPS_PER_BIT));
    free(x);
    w->heaviest = INT16_MIN;
    for (int32_t i = 0; i < w->n; i++) {
        for (int64_t p = w->start[i]; p < w->start[i + 1]; p++) {
            const int32_t shift = STEPS_PER_BIT * (exponent[i] + exponent[w->column[p]]);
            w->weight[p] = (int16_t)(w->weight[p] + shift);
            w->heaviest = max32(w->heaviest, w->weight[p]);
        }
    }
    return SPICA_OK;
}
