/* Reads and writes D in elimination order, and computes the determinant of the factorization. */
#include "lib/storage/diagonal.h"

#include "base/memory.h"
#include "base/status.h"

spica_status layout_eliminated(const struct layout *layout, int32_t *eliminated)
{
    const int32_t units = layout->analysis->plan.units;
    for (int32_t u = 0; u < units; u++)
        eliminated[u] = unit_is_here(&layout->placement, u) ? layout->part[u].eliminated : 0;
    return cluster_merge(layout->analysis->settings.cluster, eliminated,
                         units * sizeof *eliminated);
}

/* Each rank writes its own pivots and zeros for the others', and the ranks then merge their arrays.
 * `eliminated` is workspace, with an item for each unit. */
static spica_status write_pivots(const struct layout *layout, int32_t *eliminated, double *diagonal,
                                 double *below)
{
    const size_t bytes = layout->analysis->pattern.n * sizeof(double);
    TRY(layout_eliminated(layout, eliminated));
    for (int32_t u = 0, at = 0; u < layout->analysis->plan.units; u++) {
        for (int32_t k = 0; !unit_is_here(&layout->placement, u) && k < eliminated[u]; k++, at++)
            diagonal[at] = below[at] = 0;
        for (int32_t r = 0; r < storage_runs(layout, u); r++) {
            const struct pivot_run run = storage_acquire_run(layout, u, r);
            for (int64_t k = 0; k < run.count; k++, at++) {
                diagonal[at] = run.d ? run.d[2 * k] : 1;
                below[at] = run.d ? run.d[2 * k + 1] : 0;
            }
        }
    }
    TRY(cluster_merge(layout->analysis->settings.cluster, diagonal, bytes));
    return cluster_merge(layout->analysis->settings.cluster, below, bytes);
}

spica_status layout_pivots(const struct layout *layout, double *diagonal, double *below)
{
    int32_t *eliminated = allocate(layout->analysis->plan.units, sizeof *eliminated);
    const spica_status status =
        eliminated ? write_pivots(layout, eliminated, diagonal, below) : SPICA_ERROR_MEMORY;
    free(eliminated);
    return status;
}

static spica_status set_pivots(const struct layout *layout, int32_t *eliminated,
                               const double *diagonal, const double *below)
{
    TRY(layout_eliminated(layout, eliminated));
    for (int32_t u = 0, at = 0; u < layout->analysis->plan.units; u++) {
        at += unit_is_here(&layout->placement, u) ? 0 : eliminated[u];
        for (int32_t r = 0; r < storage_runs(layout, u); r++) {
            const struct pivot_run run = storage_acquire_run_to_write(layout, u, r);
            for (int64_t k = 0; run.d && k < run.count; k++, at++) {
                run.d[2 * k] = diagonal[at];
                run.d[2 * k + 1] = below[at];
            }
        }
    }
    return SPICA_OK;
}

spica_status layout_set_pivots(const struct layout *layout, const double *diagonal,
                               const double *below)
{
    int32_t *eliminated = allocate(layout->analysis->plan.units, sizeof *eliminated);
    const spica_status status =
        eliminated ? set_pivots(layout, eliminated, diagonal, below) : SPICA_ERROR_MEMORY;
    free(eliminated);
    return status;
}

static double log_of_square_diagonal(const struct tile *l)
{
    double sum = 0;
    for (int32_t j = 0; j < l->columns; j++)
        sum += 2 * log(tile_column(l, j)[j]);
    return sum;
}

/* The sum of log(l(j,j)^2) over the diagonal tiles of unit u that are on this rank. */
static double log_of_cholesky_unit(const struct layout *layout, int32_t u)
{
    const struct unit *unit = &layout->analysis->plan.unit[u];
    double sum = 0;
    for (int32_t s = unit->nodes.first; !unit->is_schur && s < unit->nodes.end; s++) {
        const struct stored_front front = storage_front(layout, u, s);
        struct tile diagonal;
        for (int32_t p = 0; p < front.panels; p++)
            if (storage_acquire_tile(&front, p, 0, &diagonal))
                sum += log_of_square_diagonal(&diagonal);
    }
    return sum;
}

static void multiply(struct determinant *product, double factor)
{
    product->sign *= (factor > 0) - (factor < 0);
    product->log_magnitude += factor == 0 ? -INFINITY : log(fabs(factor));
}

/* The determinant of a 2x2 pivot [a b; b c] enters as two factors, b and (a c - b^2) / b, so that
 * b^2 is never formed. */
struct determinant layout_determinant(const struct layout *layout)
{
    struct determinant product = {1, 0};
    for (int32_t u = 0; u < layout->analysis->plan.units; u++) {
        if (!layout->pivoted)
            product.log_magnitude += log_of_cholesky_unit(layout, u);
        for (int32_t r = 0; layout->pivoted && r < storage_runs(layout, u); r++) {
            const struct pivot_run run = storage_acquire_run(layout, u, r);
            for (int64_t k = 0; k < run.count; k += pivot_size(run.d, k)) {
                const scalar *d = run.d + 2 * k;
                multiply(&product, d[pivot_size(run.d, k) - 1]);
                if (pivot_size(run.d, k) == 2)
                    multiply(&product, invert_pair(d[0], d[1], d[2]).reduced);
            }
        }
    }
    return product;
}
