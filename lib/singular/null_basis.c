#include "lib/singular/null_basis.h"

#include "base/status.h"
#include "lib/matrix/vectors.h"
#include "lib/singular/ritz.h"
#include "lib/triangular/inverse.h"

enum { MOST_STEPS = 12, POWER_STEPS = 2, SEED = 101 };

/* Refinement stops at a correction this small, or at an error in y^T B y of this share of the most
 * that a null vector may have. */
static const double CONVERGED = 1e-12, SETTLED = 1e-4;

/* The size of a random term that keeps the power method's vectors independent at any rank. */
static const double STIRRING = 1e-6;

/* R = B Y. Returns whether each B y is short, and y^T B y accurate: its error is at most
 * |X| |B y|^2. */
static bool multiply(const struct scaled_system *system, const struct block *y, double inverse_norm,
                     const struct block *r)
{
    bool settled = true;
    for (int32_t j = 0; j < y->count; j++) {
        double *product = block_column(r, j);
        scaled_multiply(system, block_column(y, j), product);
        const double square = dot(product, product, y->n);
        const double error = square == 0 ? 0 : square * inverse_norm;
        settled &= sqrt(square) <= residual_bound(system) / 2 &&
                   error <= SETTLED * rounding_bound(system, block_column(y, j));
    }
    return settled;
}

/* Y -= X B Y, with the columns of `room` at a time. Sets the size of the largest correction.
 * That leaves the rounding errors of B in the rows of the zero pivots. Where Y itself is wanted,
 * B Y first loses its part along Y, so that Y tends to eigenvectors and all rows share them. */
static spica_status correct(const struct scaled_system *system, const struct block *y,
                            double inverse_norm, const struct block *room, double *size)
{
    *size = 0;
    for (int32_t first = 0; first < y->count; first += room->count) {
        const struct block some = block_columns(y, first, min32(room->count, y->count - first));
        const struct block r = block_columns(room, 0, some.count);
        if (multiply(system, &some, inverse_norm, &r))
            continue;
        for (int32_t j = 0; isinf(inverse_norm) && j < r.count; j++)
            block_project(y, block_column(&r, j));
        TRY(scaled_solve(system, &r));
        for (int32_t j = 0; j < r.count; j++)
            add_multiple(block_column(&some, j), -1, block_column(&r, j), y->n);
        *size = fmax(*size, block_typical_length(&r));
    }
    return SPICA_OK;
}

static spica_status refine_in(const struct scaled_system *system, const struct block *y,
                              double inverse_norm, const struct block *room)
{
    block_orthonormalize(y);
    double size = INFINITY;
    for (int step = 0; step < MOST_STEPS && size > CONVERGED; step++) {
        const double previous = size;
        TRY(correct(system, y, inverse_norm, room, &size));
        if (size > CONVERGED)
            block_orthonormalize(y);
        if (step > 1 && size > previous / 2)
            break;
    }
    if (size > 0 && size <= CONVERGED)
        block_orthonormalize(y);
    return SPICA_OK;
}

static spica_status refine(const struct scaled_system *system, const struct block *y,
                           double inverse_norm)
{
    struct block room;
    TRY(block_create(&room, y->n, min32(y->count, MOST_VECTORS)));
    const spica_status status = refine_in(system, y, inverse_norm, &room);
    block_free(&room);
    return status;
}

spica_status null_basis(const struct scaled_system *system, double inverse_norm,
                        const struct block *y)
{
    for (int32_t k = 0, j = 0; j < y->count; k++) {
        if (!scaled_is_zero(system, k))
            continue;
        double *column = memset(block_column(y, j++), 0, y->n * sizeof *y->a);
        column[k] = 1;
    }
    TRY(scaled_backward(system, y));
    return refine(system, y, inverse_norm);
}

/* The power method on G = U^T B U, where U = Z diag(`scale`) has columns of about length 1 at the
 * zero pivots and none elsewhere. Y ends as U times the iterate C. */
static spica_status iterate(const struct scaled_system *system, const double *scale,
                            const struct block *c, const struct block *y)
{
    block_randomize(c, SEED);
    for (int step = 0;; step++) {
        block_scale_rows(c, scale);
        block_copy(c, y);
        TRY(scaled_backward(system, y));
        if (step == POWER_STEPS)
            return SPICA_OK;
        multiply(system, y, 0, c);
        TRY(scaled_forward(system, c));
        block_scale_rows(c, scale);
        if (block_typical_length(c) == 0)
            return SPICA_OK;
        block_orthonormalize(c);
        block_randomize(y, SEED + 1 + step);
        add_multiple(c->a, STIRRING, y->a, c->n * c->count);
    }
}

spica_status null_sample(const struct scaled_system *system, const double *squares,
                         double inverse_norm, const struct block *y)
{
    struct block room;
    TRY(block_create(&room, y->n, y->count + 1));
    const struct block c = block_columns(&room, 1, y->count);
    for (int32_t k = 0; k < system->pivots; k++)
        room.a[k] = scaled_is_zero(system, k) ? 1 / sqrt(squares[k]) : 0;
    const spica_status status = iterate(system, room.a, &c, y);
    block_free(&room);
    TRY(status);
    return refine(system, y, inverse_norm);
}
