/* Applies x = Q G Q b, where G is the solve with the factorization, and Q = I - N N^T projects out
 * the null space, of which N is an orthonormal basis. In scaled units the same holds for W A W. */
#include "lib/solve/pseudo_inverse.h"

#include "base/status.h"
#include "lib/matrix/vectors.h"
#include "lib/singular/examine.h"
#include "lib/solve/residual.h"

/* A projection without a dense basis iterates until the part in the null space has shrunk by EXACT,
 * and fails if that takes MOST_STEPS. */
static const double EXACT = 1e-14;
enum { MOST_STEPS = 5000 };

spica_status pseudo_inverse_open(struct pseudo_inverse *inverse, const spica_factor *factor,
                                 struct workspace *work)
{
    const int64_t zeros = factor->tally.zero;
    *inverse = (struct pseudo_inverse){factor, work, NULL};
    if (zeros > 0 && factor->settings.least_norm)
        return null_space_of(factor, FOR_LEAST_NORM, &inverse->space);
    if (zeros > 0 && zeros <= MOST_DENSE_ZEROS && factor->settings.check == CHECK_ON)
        return null_space_of(factor, IN_SCALED_UNITS, &inverse->space);
    return SPICA_OK;
}

static spica_status project(const struct null_space *space, enum role role, double *x)
{
    int32_t steps = MOST_STEPS;
    TRY(null_space_remove(space, role, EXACT, x, &steps));
    if (steps == MOST_STEPS)
        return FAIL(SPICA_ERROR_STATE,
                    "the null vectors are too nearly dependent for a solution of least norm");
    return SPICA_OK;
}

spica_status pseudo_inverse_apply(const struct pseudo_inverse *inverse,
                                  const struct vectors *vectors)
{
    if (!inverse->space)
        return inverse_apply(inverse->factor, inverse->work, vectors);
    const size_t bytes = inverse->factor->analysis->pattern.n * sizeof(double);
    struct vectors projected = *vectors;
    for (int32_t c = 0; c < vectors->count; c++) {
        projected.in[c] = memmove(vectors->out[c], vectors->in[c], bytes);
        TRY(project(inverse->space, RIGHT_HAND_SIDE, vectors->out[c]));
    }
    TRY(inverse_apply(inverse->factor, inverse->work, &projected));
    for (int32_t c = 0; c < vectors->count; c++)
        TRY(project(inverse->space, SOLUTION, vectors->out[c]));
    return SPICA_OK;
}

/* One step of iterative refinement on each x. It overwrites `copies`, which holds the right-hand
 * sides, with the corrections. `room` is workspace of 2 n doubles. */
static spica_status refine_once(const struct pseudo_inverse *inverse, const struct vectors *copies,
                                double *const *x, double *room)
{
    const int32_t n = inverse->factor->analysis->pattern.n;
    for (int32_t c = 0; c < copies->count; c++) {
        residual(inverse->factor, copies->in[c], x[c], room, room + n);
        memcpy(copies->out[c], room, n * sizeof *room);
    }
    TRY(pseudo_inverse_apply(inverse, copies));
    for (int32_t c = 0; c < copies->count; c++)
        add_multiple(x[c], 1, copies->out[c], n);
    return SPICA_OK;
}

/* The result is the solution on the range, plus null_space_part() of b divided by the tiny
 * eigenvalue. The solve projects only if the null space has a dense basis. */
spica_status nearby_inverse_apply(const spica_factor *factor, struct workspace *work,
                                  const struct vectors *vectors)
{
    const int64_t n = factor->analysis->pattern.n, count = vectors->count;
    const struct null_space *space;
    TRY(null_space_of(factor, FOR_ITERATION, &space));
    double *parts = workspace_spare(work, (int32_t)n, 2 * vectors->count + 2);
    if (!parts)
        return SPICA_ERROR_MEMORY;
    struct vectors copies = {.count = vectors->count};
    for (int64_t c = 0; c < count; c++) {
        const size_t bytes = n * sizeof *parts;
        copies.in[c] = copies.out[c] = memcpy(parts + (count + c) * n, vectors->in[c], bytes);
        TRY(null_space_part(space, memcpy(parts + c * n, vectors->in[c], bytes)));
    }
    const struct pseudo_inverse inverse = {factor, work, space->scale ? NULL : space};
    TRY(pseudo_inverse_apply(&inverse, vectors));
    if (inverse.space && factor->settings.check == CHECK_ON && factor->settings.refine > 0)
        TRY(refine_once(&inverse, &copies, vectors->out, parts + 2 * count * n));
    for (int64_t c = 0; c < count; c++)
        add_multiple(vectors->out[c], 1 / space->eigenvalue, parts + c * n, n);
    return SPICA_OK;
}
