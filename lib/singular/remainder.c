/* Looks for null vectors of B outside the span of the known ones, Q. With
 * M = (I - Q Q^T) X (I - Q Q^T), and B and X as in scaled.h, it goes through these steps until one
 * is conclusive:
 *
 *   1. If the norm of X, or of V = M R for a random block R, is far below 1 / noise, there is none.
 *   2. A second step of inverse iteration, U = M orth(V), may have null vectors as Ritz vectors.
 *   3. If refinement on B V = 0, V -= M B V, takes V towards zero, there is none.
 *   4. Otherwise the Ritz vectors of what is left of V are tested.
 *
 * M need not amplify a missed null vector, since the direction that X amplifies may lie almost in
 * the span of Q. So unless Q is empty, a small V only skips step 2, and a random block is added to
 * V for step 3. */
#include "lib/singular/remainder.h"

#include "base/status.h"
#include "lib/matrix/vectors.h"
#include "lib/singular/ritz.h"

#include <float.h>

enum { MOST_STEPS = 24, SEED = 202 };

/* For a random r, a null vector of B gives X r a component of about 1 / noise, which refinement
 * cannot remove. So there is no null vector once the iterate is no longer than CLEAR / noise. */
static const double CLEAR = 1e-3;

/* Refinement has stalled if two steps in a row each leave more than this share of V's length. */
static const double STALLED = 0.7;

/* |y|^T |B| |y| for a typical vector y of length 1, which turns an eigenvalue into a margin. */
static const double TYPICAL_MAGNITUDE = 4;

struct iteration {
    const struct scaled_system *system;
    const struct block *known;
    struct block v, u;
};

static void project_all(const struct block *known, const struct block *y)
{
    for (int32_t j = 0; j < y->count; j++)
        block_project(known, block_column(y, j));
}

/* Multiplies a block by X, and projects the known null vectors out of it before and after. */
static spica_status solve_on_complement(const struct iteration *it, const struct block *y)
{
    project_all(it->known, y);
    TRY(scaled_solve(it->system, y));
    project_all(it->known, y);
    return SPICA_OK;
}

/* Replaces the leading columns of U by its Ritz vectors, and updates `least_margin` and `missed`
 * from their margins. If the complement has fewer dimensions than U has columns, some of those are
 * rounding noise or zero. They are short after the projection, and are dropped first. */
static spica_status judge(const struct iteration *it, struct remainder *remainder)
{
    struct block u = it->u;
    block_orthonormalize(&u);
    project_all(it->known, &u);
    u.count = 0;
    for (int32_t j = 0; j < it->u.count; j++) {
        double *y = block_column(&it->u, j);
        if (!(dot(y, y, u.n) < 0.25))
            memmove(block_column(&u, u.count++), y, u.n * sizeof *y);
    }
    double margins[REMAINDER_VECTORS + 1] = {INFINITY};
    block_orthonormalize(&u);
    TRY(ritz_margins(it->system, &u, margins));
    margins[u.count] = INFINITY;
    remainder->least_margin = fmin(remainder->least_margin, margins[0]);
    for (int32_t j = 0; j < u.count && margins[j] <= 1; j++)
        if (margins[j + 1] >= LEAST_GAP * margins[j])
            remainder->missed = j + 1;
    return SPICA_OK;
}

/* Repeats V -= X B V on the complement, until it is clear whether V goes to zero. Overwrites U. */
static spica_status refine(const struct iteration *it, bool *converges)
{
    double size = block_typical_length(&it->v);
    for (int step = 0, stalls = 0; step < MOST_STEPS && stalls < 2; step++) {
        for (int32_t j = 0; j < it->v.count; j++)
            scaled_multiply(it->system, block_column(&it->v, j), block_column(&it->u, j));
        TRY(solve_on_complement(it, &it->u));
        add_multiple(it->v.a, -1, it->u.a, it->v.n * it->v.count);
        project_all(it->known, &it->v);
        const double previous = size;
        size = block_typical_length(&it->v);
        *converges = size * it->system->noise <= CLEAR;
        if (*converges)
            break;
        stalls = size <= STALLED * previous ? 0 : stalls + 1;
    }
    return SPICA_OK;
}

/* Returns whether a norm of X this small rules out a null vector, and if so fills in
 * `remainder`. */
static bool is_clear(const struct scaled_system *system, double inverse_norm,
                     struct remainder *remainder)
{
    if (!(inverse_norm * system->noise <= CLEAR))
        return false;
    remainder->least_margin = 1 / (inverse_norm * TYPICAL_MAGNITUDE * DBL_EPSILON);
    remainder->converges = true;
    return true;
}

static spica_status iterate(const struct iteration *it, struct remainder *remainder)
{
    block_randomize(&it->v, SEED);
    TRY(solve_on_complement(it, &it->v));
    if (!is_clear(it->system, block_typical_length(&it->v), remainder)) {
        block_copy(&it->v, &it->u);
        block_orthonormalize(&it->u);
        TRY(solve_on_complement(it, &it->u));
        TRY(judge(it, remainder));
    }
    if (remainder->missed > 0 || (remainder->converges && it->known->count == 0))
        return SPICA_OK;
    if (it->known->count > 0) {
        block_randomize(&it->u, SEED + 1);
        project_all(it->known, &it->u);
        add_multiple(it->v.a, 1 / it->system->noise, it->u.a, it->v.n * it->v.count);
    }
    TRY(refine(it, &remainder->converges));
    if (remainder->converges)
        return SPICA_OK;

    /* What refinement has left may be a null vector that the factorization's errors had hidden. */
    block_copy(&it->v, &it->u);
    return judge(it, remainder);
}

spica_status examine_remainder(const struct scaled_system *system, const struct block *known,
                               double inverse_norm, struct remainder *remainder,
                               struct block *found)
{
    *remainder = (struct remainder){.least_margin = INFINITY};
    if (is_clear(system, inverse_norm, remainder))
        return SPICA_OK;
    int32_t nonzero = 0;
    for (int32_t k = 0; k < system->pivots; k++)
        nonzero += !scaled_is_zero(system, k);
    const int32_t count = min32(REMAINDER_VECTORS, nonzero);
    TRY(block_create(found, system->n, 2 * count));
    const struct iteration it = {system, known, .u = block_columns(found, 0, count),
                                 .v = block_columns(found, count, count)};
    return iterate(&it, remainder);
}
