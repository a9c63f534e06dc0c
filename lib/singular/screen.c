/* Screens a factorization for singularity in three ways: by the sizes of its pivots, by a random
 * estimate of the norm of X = Z D^+ Z^T, and by the residual B y of one random combination y of the
 * zero pivots' vectors. See scaled.h for the notation. */
#include "lib/singular/screen.h"

#include "base/status.h"
#include "base/threads.h"
#include "lib/matrix/vectors.h"
#include "lib/storage/blocks.h"

#include <float.h>

enum { MOST_PROBES = 3, SEED = 404 };

/* Where the diagonal is graded, a null vector with entries of equal size gathers the rounding
 * errors of the large rows, and can leave them as the pivot of a small row, for which they are not
 * small. Such a pivot is under this share of the trace of A. */
static const double SHARE_OF_TRACE = 16 * DBL_EPSILON;

/* The largest |B y| that a null vector y may leave in a row, relative to |B| |y| + 1 in that
 * row. */
static const double ROUNDING_LEVEL = 16 * DBL_EPSILON;

struct pivot_scan {
    const spica_factor *factor;
    double graded; /* from graded_pivot() */
    atomic_bool suspect;
};

/* Tests the pivots in a diagonal tile of a Cholesky factor, which starts at column `first` of L. */
static void scan_tile(struct pivot_scan *scan, const struct tile *l, int32_t first)
{
    const int64_t *start = scan->factor->analysis->pattern.start + first;
    bool suspect = false;
    for (int32_t j = 0; j < l->columns; j++) {
        const double root = l->a[j * ((int64_t)l->ld + 1)];
        suspect |= pivot_is_suspect(root * root, scan->factor->scaled[start[j]], scan->graded);
    }
    if (suspect)
        scan->suspect = true;
}

/* Tests the Cholesky pivots that this rank holds in the plan's units from `first` to before
 * `end`. */
static void scan_units(void *context, int64_t first, int64_t end)
{
    struct pivot_scan *scan = context;
    const struct layout *layout = &scan->factor->layout;
    for (int64_t u = first; u < end; u++) {
        const struct unit *unit = &layout->analysis->plan.unit[u];
        for (int32_t s = unit->nodes.first; !unit->is_schur && s < unit->nodes.end; s++) {
            const struct stored_front front = storage_front(layout, (int32_t)u, s);
            struct tile kk;
            for (int32_t p = 0; p < front.panels; p++)
                if (storage_acquire_tile(&front, p, 0, &kk))
                    scan_tile(scan, &kk, front.node->first + kk.first_column);
        }
    }
}

double graded_pivot(const spica_factor *factor)
{
    const bool is_positive = factor->diagonal.positive == analysis_interior(factor->analysis);
    return is_positive ? SHARE_OF_TRACE * factor->diagonal.trace : 0;
}

/* LDL^T has tallied the largest entry of D^-1, and Cholesky's tasks on the CPU have tested their
 * own pivots. Tasks on devices do not, so if any device took part, all pivots are read here. */
spica_status screen_pivots(const spica_factor *factor, bool *suspect)
{
    const struct diagonal_summary *diagonal = &factor->diagonal;
    const int32_t n = analysis_interior(factor->analysis);
    const double graded = graded_pivot(factor);
    if (factor->layout.pivoted) {
        const double small = fmax(SMALL_PIVOT, graded > 0 ? graded / diagonal->least : 0);
        *suspect = factor->tally.zero > 0 ||
                   factor->tally.largest_inverse * factor->entry_size * small > 1;
        return SPICA_OK;
    }
    struct pivot_scan scan = {factor, graded, factor->report.has_suspect};
    if (factor->scaler.method != SCALING_NONE)
        scan.suspect |= graded > SMALL_PIVOT * diagonal->least;
    if (devices_in(factor->report.workers) > 0)
        share_out(factor_threads(factor), factor->analysis->plan.units, 4.0 * n, scan_units, &scan);
    *suspect = scan.suspect;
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
    *clear = isfinite(*growth);
    for (int32_t i = 0; i < system->n; i++)
        *clear &= fabs(product[i]) <= ROUNDING_LEVEL * (system->magnitude[i] + 1);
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
