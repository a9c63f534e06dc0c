/* The register block, and the product that all level-3 kernels spend their time in. */
#ifndef SPICA_KERNELS_DEVICE_SOURCE_PRODUCT_H
#define SPICA_KERNELS_DEVICE_SOURCE_PRODUCT_H

#include "kernels/device/source/matrix.h"

/* The threads form a square of SIDE, and each holds every SIDE-th row and column of a block.
 * Operands pass through local memory SLAB columns at a time. */
enum { SIDE = 16, HELD = BLOCK / SIDE, SLAB = 16 };

struct registers {
    scalar column[HELD][HELD];
};

/* The spare row spreads a transposing copy over the memory banks. */
struct slab {
    scalar column[SLAB][BLOCK + 1];
};

struct slabs {
    struct slab a, b;
};

FUNCTION int32_t held_row(int32_t thread, int32_t r)
{
    return thread % SIDE + r * SIDE;
}

FUNCTION int32_t held_column(int32_t thread, int32_t s)
{
    return thread / SIDE + s * SIDE;
}

/* Entry (i, k) of B D, with the bits of times_d(). A null D is the identity. */
FUNCTION scalar scaled_entry(struct matrix b, GLOBAL const scalar *d, int32_t i, int32_t k)
{
    const scalar own = *entry(b, i, k);
    if (!d)
        return own;
    GLOBAL const scalar *pivot = d + 2 * (int64_t)k;
    if (pivot[1] != 0)
        return own * pivot[0] + *entry(b, i, k + 1) * pivot[1];
    if (k > 0 && pivot[-1] != 0)
        return own * pivot[0] + *entry(b, i, k - 1) * pivot[-1];
    return own * pivot[0];
}

/* Copies some columns of M D, with zeros below. Neighbouring threads read neighbouring addresses
 * whichever way M is stored. */
STEP void fill_slab(int32_t thread, LOCAL struct slab *slab, struct matrix m,
                    GLOBAL const scalar *d, struct interval columns)
{
    const bool by_columns = m.view.down == 1 || m.view.down == -1;
    for (int32_t e = thread; e < BLOCK * SLAB; e += THREADS) {
        const int32_t i = by_columns ? e % BLOCK : e / SLAB;
        const int32_t k = by_columns ? e / BLOCK : e % SLAB;
        if (columns.first + k < columns.end)
            slab->column[k][i] = i < m.view.rows ? scaled_entry(m, d, i, columns.first + k) : 0;
    }
}

STEP void subtract_slabs(int32_t thread, struct registers *c, LOCAL const struct slabs *slabs,
                         int32_t depth)
{
    for (int32_t k = 0; k < depth; k++) {
        scalar a[HELD];
        FOR_UNROLLED (r, HELD)
            a[r] = slabs->a.column[k][held_row(thread, r)];
        FOR_UNROLLED (s, HELD) {
            const scalar b = slabs->b.column[k][held_column(thread, s)];
            FOR_UNROLLED (r, HELD)
                c->column[s][r] = fma(-a[r], b, c->column[s][r]);
        }
    }
}

/* C -= A D B^T over the columns `chain`, in ascending order, for at most BLOCK rows of each. */
FUNCTION void subtract_product(struct registers *c, struct matrix a, struct matrix b,
                               GLOBAL const scalar *d, struct interval chain,
                               LOCAL struct slabs *slabs)
{
    for (int32_t k = chain.first; k < chain.end; k += SLAB) {
        const struct interval columns = between(k, min32(k + SLAB, chain.end));
        fill_slab(THREAD, &slabs->a, a, 0, columns);
        fill_slab(THREAD, &slabs->b, b, d, columns);
        BARRIER();
        if (held_row(THREAD, 0) < a.view.rows && held_column(THREAD, 0) < b.view.rows)
            subtract_slabs(THREAD, c, slabs, columns.end - k);
        BARRIER();
    }
}

#endif
