/* Compares the weak entries of B with the vectors of the zero pivots; see lost_block.h. */
#include "lib/singular/lost_block.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/matrix/vectors.h"
#include "lib/storage/diagonal.h"

enum { SEED = 808 };

/* A block of B counts as lost below this size. Its least eigenvalue may be smaller by as much
 * again, and would then be under the rounding errors of the entries near 1. */
static const double TINY = 0x1p-26;

/* An entry of a null vector is taken for more than rounding errors from this size on. The vector is
 * about 1 at its own pivot. */
static const double SIGNIFICANT = 1e-6;

/* The diagonal entry of A for variable i. */
static double diagonal_entry(const spica_factor *factor, int32_t i)
{
    const struct symmetric a = factor_interior(factor);
    return a.value[a.start[factor->analysis->pattern.position[i]]];
}

static bool has_tiny_diagonal(const struct scaled_system *system, int32_t i)
{
    return fabs(diagonal_entry(system->factor, i)) * system->weight[i] * system->weight[i] < TINY;
}

/* Whether B has a weak entry. Given y, only those count at whose ends |y| is at least `least`. */
static bool has_weak_entry(const struct scaled_system *system, const double *y, double least)
{
    const struct symmetric a = factor_interior(system->factor);
    for (int32_t k = 0; k < system->pivots; k++) {
        const int32_t j = a.row[a.start[k]];
        if (!has_tiny_diagonal(system, j) || (y && fabs(y[j]) < least))
            continue;
        for (int64_t e = a.start[k]; e < a.start[k + 1]; e++) {
            const int32_t i = a.row[e];
            const double entry = fabs(a.value[e]) * system->weight[j] * system->weight[i];
            if (a.value[e] != 0 && entry < TINY && has_tiny_diagonal(system, i) &&
                (!y || fabs(y[i]) >= least))
                return true;
        }
    }
    return false;
}

/* One random combination y of the vectors stands for all of them. */
spica_status find_lost_block(const struct scaled_system *system, bool *is_lost)
{
    *is_lost = false;
    if (!has_weak_entry(system, NULL, 0))
        return SPICA_OK;
    struct block y;
    TRY(block_create(&y, system->n, 1));
    block_randomize(&y, SEED);
    for (int32_t k = 0; k < system->n; k++)
        y.a[k] = scaled_is_zero(system, k) ? y.a[k] / 4 + copysign(1, y.a[k]) : 0;
    const spica_status status = scaled_backward(system, &y);
    *is_lost = status == SPICA_OK && has_weak_entry(system, y.a, SIGNIFICANT);
    block_free(&y);
    return status;
}

spica_status mark_redundant_constraints(const spica_factor *factor, bool *redundant)
{
    int32_t *order = allocate(factor->analysis->pattern.n, sizeof *order);
    if (!order)
        return SPICA_ERROR_MEMORY;
    struct scaled_system system;
    spica_status status = scaled_open(&system, factor);
    if (status == SPICA_OK)
        status = layout_order(&factor->layout, order);
    for (int32_t k = 0; status == SPICA_OK && k < system.pivots; k++)
        redundant[order[k]] = scaled_is_zero(&system, k) && diagonal_entry(factor, order[k]) == 0;
    scaled_close(&system);
    free(order);
    return status;
}
