#include "lib/singular/screen.h"

#include "base/status.h"
#include "base/threads.h"
#include "lib/matrix/vectors.h"
#include "lib/storage/blocks.h"

#include <float.h>

enum { MOST_PROBES = 3, SEED = 404 };

/* Where the diagonal is graded, a null vector of constant size gathers the rounding errors of the
 * large rows, and can leave a pivot that is not small in a small row. It is under this share of the
 * trace. */
static const double SHARE_OF_TRACE = 16 * DBL_EPSILON;

/* The residual of a null vector, relative to its row. */
static const double ROUNDING_LEVEL = 16 * DBL_EPSILON;

struct pivot_scan {
    const spica_factor *factor;
    double graded;
    atomic_bool suspect;
};

/* The tile's first column is column `first` of the factor, and starts on the diagonal. */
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

/* Cholesky's tasks on the CPU look at their own pivots. Those of devices are read here. */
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

/* A null vector makes the bound g^2 / noise or more, with g of mean 0 and variance 1. So the chance
 * that it hides behind a given bound is about the root of that bound times the noise. */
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
    /* The second leaves out the entries of empty rows, which may have any size. */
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
