/* Applies the equilibrated matrix B = W A W, the matrix Z = W^-1 S P^T L^-T for which Z^T B Z = D,
 * and the generalized inverse X = Z D^+ Z^T. See scaled.h for the notation. */
#include "lib/singular/scaled.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/factor/units.h"
#include "lib/triangular/inverse.h"

#include <float.h>

/* The cap on a system's `noise`. A larger estimate of the rounding errors would only make every
 * test pass or fail. */
static const double MOST_NOISE = 1e-8;

/* The factor by which the rounding errors of LDL^T may grow when they are measured in B, because it
 * pivoted under a scaling S other than W. It is the square of the ratio of the largest w(i) / s(i)
 * to the least, or 1 for Cholesky and for a scaling that equilibrates. */
static double distortion(const struct scaled_system *system)
{
    const spica_factor *factor = system->factor;
    if (!factor->layout.pivoted || scaler_equilibrates(&factor->scaler))
        return 1;
    const double *scale = scaler_factors(&factor->scaler);
    double least = INFINITY, most = 0;
    for (int32_t k = 0; k < system->pivots; k++) {
        const int32_t i = factor->analysis->pattern.order[k];
        const double ratio = system->weight[i] / (scale ? scale[i] : 1);
        least = ratio < least ? ratio : least;
        most = ratio > most ? ratio : most;
    }
    return (most / least) * (most / least);
}

spica_status scaled_open(struct scaled_system *system, const spica_factor *factor)
{
    const int64_t n = factor->analysis->pattern.n;
    *system = (struct scaled_system){
        .factor = factor, .n = (int32_t)n, .pivots = analysis_interior(factor->analysis)};
    TRY(equilibration_of(factor, &system->weight));
    system->diagonal = allocate_zeroed(5 * n, sizeof *system->diagonal);
    if (!system->diagonal)
        return SPICA_ERROR_MEMORY;
    system->below = system->diagonal + n;
    system->magnitude = system->below + n;
    system->room = system->magnitude + n;

    /* Rounding errors are proportional to the largest entries that the elimination has met. */
    const struct tally *tally = &factor->tally;
    const double growth = fmax(1, fmax(tally->largest, tally->largest_pivot / factor->entry_size));
    system->noise = fmin(MOST_NOISE, DBL_EPSILON * growth * fmax(1, distortion(system)));
    return scaled_reset(system);
}

void scaled_close(struct scaled_system *system)
{
    free(system->diagonal);
    system->diagonal = NULL;
}

spica_status scaled_reset(const struct scaled_system *system)
{
    return layout_pivots(&system->factor->layout, system->diagonal, system->below);
}

static void divide_by_weights(const struct scaled_system *system, const struct block *y)
{
    for (int32_t j = 0; j < y->count; j++) {
        double *x = block_column(y, j);
        for (int32_t i = 0; i < system->n; i++)
            x[i] /= system->weight[i];
    }
}

spica_status scaled_forward(const struct scaled_system *system, const struct block *y)
{
    divide_by_weights(system, y);
    TRY(inverse_apply_part_to_block(system->factor, SPICA_FORWARD, y));
    for (int32_t j = 0; j < y->count; j++)
        memset(block_column(y, j) + system->pivots, 0, (system->n - system->pivots) * sizeof *y->a);
    return SPICA_OK;
}

spica_status scaled_backward(const struct scaled_system *system, const struct block *y)
{
    TRY(inverse_apply_part_to_block(system->factor, SPICA_BACKWARD, y));
    divide_by_weights(system, y);
    return SPICA_OK;
}

/* x = D^+ x, with the system's copy of D. */
static void divide_by_d(const struct scaled_system *system, double *x)
{
    const double *d = system->diagonal;
    for (int32_t k = 0; k < system->pivots; k += scaled_pivot_size(system, k)) {
        if (scaled_pivot_size(system, k) == 1) {
            x[k] = d[k] != 0 ? x[k] / d[k] : 0;
            continue;
        }
        const struct pair_inverse inverse = invert_pair(d[k], system->below[k], d[k + 1]);
        const double first = x[k];
        x[k] = first * inverse.first + x[k + 1] * inverse.off;
        x[k + 1] = first * inverse.off + x[k + 1] * inverse.second;
    }
}

spica_status scaled_solve(const struct scaled_system *system, const struct block *y)
{
    TRY(scaled_forward(system, y));
    for (int32_t j = 0; j < y->count; j++)
        divide_by_d(system, block_column(y, j));
    return scaled_backward(system, y);
}

void scaled_multiply(const struct scaled_system *system, const double *y, double *product)
{
    const struct symmetric a = factor_interior(system->factor);
    double *x = system->room;
    for (int32_t i = 0; i < a.n; i++) {
        x[i] = -y[i] * system->weight[i];
        product[i] = 0;
    }
    system->factor->kernels->residual(&a, x, product, system->magnitude, system->room + a.n);
    for (int32_t i = 0; i < a.n; i++) {
        product[i] *= system->weight[i];
        system->magnitude[i] *= system->weight[i];
    }
}

/* Fills the block R with random numbers, overwrites it with Z^T R, and writes the mean square of
 * each row. If R has one column, that may be `squares` itself. */
static spica_status mean_squares(const struct scaled_system *system, const struct block *r,
                                 uint64_t seed, double *squares)
{
    block_randomize(r, seed);
    TRY(scaled_forward(system, r));
    const double share = 1.0 / r->count;
    for (int32_t k = 0; k < system->n; k++) {
        double sum = 0;
        for (int32_t j = 0; j < r->count; j++)
            sum += block_column(r, j)[k] * block_column(r, j)[k];
        squares[k] = sum * share;
    }
    return SPICA_OK;
}

spica_status scaled_squared_lengths(const struct scaled_system *system, int32_t probes,
                                    uint64_t seed, double *squares)
{
    if (probes == 1)
        return mean_squares(system, &(struct block){system->n, system->n, 1, squares}, seed,
                            squares);
    struct block r;
    TRY(block_create(&r, system->n, probes));
    const spica_status status = mean_squares(system, &r, seed, squares);
    block_free(&r);
    return status;
}

double scaled_inverse_bound(const struct scaled_system *system, const double *squares)
{
    const double *d = system->diagonal;
    double sum = 0;
    for (int32_t k = 0; k < system->pivots; k += scaled_pivot_size(system, k)) {
        if (scaled_pivot_size(system, k) == 1) {
            sum += d[k] != 0 ? squares[k] / fabs(d[k]) : 0;
            continue;
        }
        const struct pair_inverse inverse = invert_pair(d[k], system->below[k], d[k + 1]);
        sum += squares[k] * (fabs(inverse.first) + fabs(inverse.off)) +
               squares[k + 1] * (fabs(inverse.second) + fabs(inverse.off));
    }
    return sum;
}
