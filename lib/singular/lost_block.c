/* Looks at the diagonal entries and the vectors of the zero pivots; see lost_block.h. */
#include "lib/singular/lost_block.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/matrix/vectors.h"
#include "lib/storage/diagonal.h"

enum { SEED = 808 };

/* A block of B counts as lost below this size. Its least eigenvalue may be smaller by as much
 * again, and would then be under the rounding errors of the entries near 1. */
static const double TINY = 0x1p-26;

/* The diagonal entry of A for variable i. */
static double diagonal_entry(const spica_factor *factor, int32_t i)
{
    const struct symmetric a = factor_interior(factor);
    return a.value[a.start[factor->analysis->pattern.position[i]]];
}

/* The sign of B(i, i) if that entry is tiny, and otherwise 0. */
static int sign_if_tiny(const struct scaled_system *system, int32_t i)
{
    const double entry = diagonal_entry(system->factor, i);
    const bool is_tiny = fabs(entry) * system->weight[i] * system->weight[i] < TINY;
    return is_tiny ? (entry > 0) - (entry < 0) : 0;
}

/* Tests a random combination y of the vectors of those zero pivots whose diagonal entries are tiny
 * and have the given sign. `order` is the order of elimination, and `room` has two columns. */
static spica_status test_combination(const struct scaled_system *system, const int32_t *order,
                                     int sign, const struct block *room, bool *is_lost)
{
    const struct block y = block_columns(room, 0, 1);
    block_randomize(&y, SEED);
    for (int32_t k = 0; k < system->n; k++)
        y.a[k] = scaled_is_zero(system, k) && sign_if_tiny(system, order[k]) == sign ? y.a[k] : 0;
    if (largest_magnitude(y.a, y.n) == 0)
        return SPICA_OK;
    TRY(scaled_backward(system, &y));
    normalize(y.a, y.n);
    scaled_multiply(system, y.a, block_column(room, 1));
    double sum = 0;
    for (int32_t i = 0; i < system->n; i++)
        sum += fabs(y.a[i]) * system->magnitude[i];
    *is_lost = sum < TINY;
    return SPICA_OK;
}

/* Positive and negative diagonal entries are tested apart. They belong to the two blocks of a
 * regularized saddle point, and C would couple their vectors. */
spica_status find_lost_block(const struct scaled_system *system, bool *is_lost)
{
    *is_lost = false;
    bool has_tiny = false;
    for (int32_t k = 0; k < system->pivots && !has_tiny; k++)
        has_tiny = sign_if_tiny(system, system->factor->analysis->pattern.order[k]) != 0;
    if (!has_tiny)
        return SPICA_OK;
    struct block room;
    TRY(block_create(&room, system->n, 2));
    int32_t *order = allocate(system->n, sizeof *order);
    spica_status status = order ? layout_order(&system->factor->layout, order) : SPICA_ERROR_MEMORY;
    for (int sign = -1; sign <= 1 && status == SPICA_OK && !*is_lost; sign += 2)
        status = test_combination(system, order, sign, &room, is_lost);
    free(order);
    block_free(&room);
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
        redundant[order[k]] |= scaled_is_zero(&system, k) && diagonal_entry(factor, order[k]) == 0;
    scaled_close(&system);
    free(order);
    return status;
}
