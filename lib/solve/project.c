#include "lib/solve/project.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/solve/vectors.h"

/* The iteration stops when the part of r in the null space has shrunk by this much. */
static const double REDUCTION = 1e-4;

/* With A = F D F^T, the columns of F^-T at the zero pivots span the null space: call them N. */
struct projection {
    const spica_factor *factor;
    struct workspace *work;
    int64_t n;
    double *s, *p, *t;
};

/* s = N^T r, as a vector in the order of elimination that is zero at the other pivots. */
static spica_status null_part(const struct projection *all, const double *r)
{
    return inverse_null_part(all->factor, all->work, &(struct vectors){1, {r}, {all->s}});
}

/* r -= N y, for the y that leaves it shortest: conjugate gradients on the normal equations. */
static spica_status project(const struct projection *all, double *r, int32_t *steps)
{
    const int32_t most = *steps;
    TRY(null_part(all, r));
    memcpy(all->p, all->s, all->n * sizeof *r);
    double square = dot(all->s, all->s, all->n);
    const double target = REDUCTION * REDUCTION * square;
    for (*steps = 1; *steps < most && square > target; ++*steps) {
        TRY(inverse_apply_part(all->factor, all->work, SPICA_BACKWARD,
                               &(struct vectors){1, {all->p}, {all->t}}));
        add_multiple(r, -square / dot(all->t, all->t, all->n), all->t, all->n);
        TRY(null_part(all, r));
        const double previous = square;
        square = dot(all->s, all->s, all->n);
        for (int64_t i = 0; i < all->n; i++)
            all->p[i] = all->s[i] + square / previous * all->p[i];
    }
    return SPICA_OK;
}

spica_status solve_projected(const spica_factor *factor, struct workspace *work, double *r,
                             int32_t *steps)
{
    const int64_t n = factor->analysis->pattern.n;
    double *room = allocate_zeroed(3 * n, sizeof *room);
    if (!room)
        return SPICA_ERROR_MEMORY;
    const double length = normalize(r, n);
    const spica_status status =
        project(&(struct projection){factor, work, n, room, room + n, room + 2 * n}, r, steps);
    free(room);
    TRY(status);
    for (int64_t i = 0; i < n; i++)
        r[i] *= length;
    return inverse_apply(factor, work, &(struct vectors){1, {r}, {r}});
}
