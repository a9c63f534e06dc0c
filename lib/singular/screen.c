/* Screens a factorization for singularity in three ways: by the sizes of its pivots, by a random
 * estimate of the norm of X = Z D^+ Z^T, and by the residual B y of one random combination y of the
 * zero pivots' vectors. See scaled.h for the notation. */
#include "lib/singular/screen.h"

#include "base/status.h"
#include "lib/matrix/vectors.h"
#include "lib/singular/examine.h"

#include <float.h>

enum { MOST_PROBES = 3, SEED = 404 };

/* Where the diagonal is graded, a null vector with entries of equal size gathers the rounding
 * errors of the large rows, and can leave them as the pivot of a small row, for which they are not
 * small. Such a pivot is under this share of the trace of A. */
static const double SHARE_OF_TRACE = 16 * DBL_EPSILON;

/* The largest |B y| that a null vector y may leave in a row, relative to |B| |y| + 1 in that
 * row. */
static const double ROUNDING_LEVEL = 16 * DBL_EPSILON;

double graded_pivot(const spica_factor *factor)
{
    const bool is_positive = factor->diagonal.positive == analysis_interior(factor->analysis);
    return is_positive ? SHARE_OF_TRACE * factor->diagonal.trace : 0;
}

/* LDL^T has tallied the largest entry of D^-1, and Cholesky's tasks have tested their pivots. */
spica_status screen_pivots(const spica_factor *factor, bool *suspect)
{
    const struct diagonal_summary *diagonal = &factor->diagonal;
    const double graded = graded_pivot(factor);
    if (factor->layout.pivoted) {
        const double small = fmax(SMALL_PIVOT, graded > 0 ? graded / diagonal->least : 0);
        *suspect = factor->tally.zero > 0 ||
                   factor->tally.largest_inverse * factor->entry_size * small > 1;
        return SPICA_OK;
    }
    *suspect = factor->report.has_suspect ||
               (factor->scaler.method != SCALING_NONE && graded > SMALL_PIVOT * diagonal->least);
    return cluster_merge(factor->settings.cluster, suspect, sizeof *suspect);
}

/* A hidden null vector makes one probe's bound on |X| at least g^2 / noise, where g is random with
 * mean 0 and variance 1. The chance that it gives a bound as small as the one observed is therefore
 * about sqrt(bound * noise). The probes are independent, so their chances multiply. */
spica_status screen_nonzeros(const struct scaled_system *system, double risk, bool *clear)
{
    double chance = 1;
    *clear = false;
    for (int probe = 0; probe < MOST_PROBES && !*clear; probe++) {
        TRY(scaled_squared_lengths(system, 1, SEED + probe, system->room));
        const double factor = sqrt(scaled_inverse_bound(system, system->room) * system->noise);
        if (!(factor < 0.05))
            break;
        chance *= factor;
        *clear = chance <= risk;
    }
    return SPICA_OK;
}

/* Whether the latest product B y of scaled_multiply() is at rounding level in every row. */
static bool is_rounding(const struct scaled_system *system, const double *product)
{
    for (int32_t i = 0; i < system->n; i++)
        if (!(fabs(product[i]) <= ROUNDING_LEVEL * (system->magnitude[i] + 1)))
            return false;
    return true;
}

/* Does the work of screen_zeros() in the two columns of `room`. The coefficients have random signs
 * and magnitudes of at least 1, so that no zero pivot's vector is left out by chance. */
static spica_status combine_zeros(const struct scaled_system *system, const struct block *room,
                                  bool *clear, double *growth)
{
    const struct block y = block_columns(room, 0, 1);
    double *product = block_column(room, 1);
    block_randomize(&y, SEED);
    for (int32_t k = 0; k < system->n; k++)
        y.a[k] = scaled_is_zero(system, k) ? y.a[k] / 4 + copysign(1, y.a[k]) : 0;
    TRY(scaled_backward(system, &y));
    scaled_multiply(system, y.a, product);
    /* |B| |y| leaves out y's entries in the empty rows of B, which may have any size. */
    *growth = fmin(largest_magnitude(y.a, y.n), largest_magnitude(system->magnitude, y.n));
    *growth = all_finite(y.a, y.n) ? *growth : INFINITY;
    *clear = isfinite(*growth) && is_rounding(system, product);
    if (*clear || !isfinite(*growth) || system->factor->tally.zero <= MOST_DENSE_ZEROS)
        return SPICA_OK;

    /* The solve's own errors may be to blame. With many zeros the full search is costly enough to
     * repay a step of refinement, y -= X B y. */
    TRY(scaled_solve(system, &(struct block){y.n, y.n, 1, product}));
    add_multiple(y.a, -1, product, y.n);
    scaled_multiply(system, y.a, product);
    *clear = is_rounding(system, product);
    return SPICA_OK;
}

spica_status screen_zeros(const struct scaled_system *system, bool *clear, double *growth)
{
    struct block room;
    TRY(block_create(&room, system->n, 2));
    const spica_status status = combine_zeros(system, &room, clear, growth);
    block_free(&room);
    return status;
}
