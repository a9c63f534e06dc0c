/* Computes an orthonormal basis Y of the span of Z(:, K), where K is the set of zero pivots, and
 * improves it by iterative refinement on B Y = 0: Y -= X B Y. If K is too large for that, the block
 * power method first picks the few combinations of those columns that are furthest from being null
 * vectors. See scaled.h for the notation. */
#include "lib/singular/null_basis.h"

#include "base/status.h"
#include "lib/matrix/vectors.h"
#include "lib/singular/ritz.h"
#include "lib/triangular/inverse.h"

enum { MOST_STEPS = 12, POWER_STEPS = 2, SEED = 101 };

/* Refinement stops once the correction is no longer than CONVERGED, or the error in y^T B y is at
 * most the share SETTLED of rounding_bound(). */
static const double CONVERGED = 1e-12, SETTLED = 1e-4;

/* A null vector of length 1 is cleaned while A times it is above the share NOISY of A's largest
 * entry. Each round takes its entries in scaled units for rounding errors up to the next NOISE. */
static const double NOISY = 1e-12;
static const double NOISE[] = {0, 1e-16, 1e-14, 1e-12, 1e-10, 1e-8};

/* The size of a random term that keeps the power method's vectors independent at any rank. */
static const double STIRRING = 1e-6;

/* Sets R = B Y. Returns whether no column y needs more refinement: B y is well within
 * residual_bound(), and the error of y^T B y, which is at most |X| |B y|^2, is small enough. */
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

/* One step of refinement, Y -= X B Y, on as many columns at a time as `room` has. Sets `size` to
 * the largest root mean square length of such a group's corrections, or to 0 if none needed any.
 *
 * The plain step leaves all of the residual that B's rounding errors cause in the rows of the zero
 * pivots. Where Y itself is wanted (`inverse_norm` is infinite), the part along Y is first removed
 * from B Y. Y then tends to eigenvectors, whose residual is spread over all rows. */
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

/* Orthonormalizes Y and refines it, until the corrections are negligible or no longer halve. */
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

/* Returns the largest entry of A z, for z in the caller's units. Sets the first two columns of
 * `room` to y = W^-1 z, scaled to length 1, and to B y. */
static double callers_residual(const struct scaled_system *system, const double *z,
                               const struct block *room)
{
    double *y = room->a, *r = block_column(room, 1), largest = 0;
    for (int32_t i = 0; i < system->n; i++)
        y[i] = z[i] / system->weight[i];
    const double length = normalize(y, system->n);
    scaled_multiply(system, y, r);
    for (int32_t i = 0; i < system->n; i++)
        largest = max_real(largest, fabs(r[i]) * length / system->weight[i]);
    return largest;
}

/* Makes column j of Z orthonormal to those before it, with no entry of A z above `tolerance` if it
 * can, and sets `residual` to the largest. Where the weights differ greatly, rounding errors in the
 * rows of large weight can outweigh the true entries in the others. Each round therefore refines z
 * in scaled units, and drops its tiny entries. The best round is kept. `room` has three columns. */
static spica_status settle_column(const struct scaled_system *system, const struct block *z,
                                  int32_t j, double tolerance, const struct block *room,
                                  double *residual)
{
    const struct block r = block_columns(room, 1, 1);
    const struct block best = block_columns(room, 2, 1), own = block_columns(z, j, 1);
    double *column = own.a, *y = room->a;
    for (int round = 0;; round++) {
        block_orthonormalize_column(z, j);
        const double latest = callers_residual(system, column, room);
        if (round == 0 || latest < *residual) {
            *residual = latest;
            block_copy(&own, &best);
        }
        if (!(*residual > tolerance) || round == COUNT_OF(NOISE)) {
            block_copy(&best, &own);
            return SPICA_OK;
        }
        TRY(scaled_solve(system, &r));
        add_multiple(y, -1, r.a, r.n);
        for (int32_t i = 0; i < system->n; i++)
            column[i] = fabs(y[i]) > NOISE[round] ? y[i] * system->weight[i] : 0;
    }
}

spica_status null_basis_unscale(const struct scaled_system *system, const struct block *y,
                                double *error)
{
    const struct symmetric a = factor_interior(system->factor);
    const double size = largest_magnitude(a.value, a.start[a.n]);
    *error = 0;
    block_scale_rows(y, system->weight);
    if (!factor_chooses_zeros(system->factor)) {
        block_orthonormalize(y);
        return SPICA_OK;
    }
    struct block room;
    TRY(block_create(&room, y->n, 3));
    spica_status status = SPICA_OK;
    for (int32_t j = 0; j < y->count && status == SPICA_OK; j++) {
        double residual;
        status = settle_column(system, y, j, NOISY * size, &room, &residual);
        *error = residual > 0 ? max_real(*error, residual / size) : *error;
    }
    block_free(&room);
    return status;
}

/* The block power method on G = U^T B U, where U = Z diag(scale) has columns of about length 1 at
 * the zero pivots and zero columns elsewhere. C holds the iterate, and Y ends as U times it. */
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
