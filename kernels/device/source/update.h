/* C -= A D B^T, with the scatter into C fused into the epilogue. See struct update. */
#ifndef SPICA_KERNELS_DEVICE_SOURCE_UPDATE_H
#define SPICA_KERNELS_DEVICE_SOURCE_UPDATE_H

#include "kernels/device/source/product.h"

struct product {
    struct matrix a, b, c;
    GLOBAL const scalar *d;
    GLOBAL const int32_t *map;
    int32_t landing;
};

/* Whether this thread's entry (r, s) of a block is inside it, and not above the diagonal. */
FUNCTION bool lands(int32_t thread, const struct product *p, int32_t r, int32_t s)
{
    return held_row(thread, r) < p->a.view.rows && held_column(thread, s) < p->b.view.rows &&
           p->a.view.first_row + held_row(thread, r) >=
               p->b.view.first_row + held_column(thread, s);
}

FUNCTION GLOBAL scalar *target(int32_t thread, const struct product *p, int32_t r, int32_t s)
{
    return front_entry(p->c, through(p->map, p->a.view.first_row + held_row(thread, r)),
                       through(p->map, p->b.view.first_row + held_column(thread, s)));
}

STEP void start_chain(int32_t thread, struct registers *sum, const struct product *p)
{
    FOR_UNROLLED (s, HELD)
        FOR_UNROLLED (r, HELD)
            sum->column[s][r] = p->landing == LAND_CONTINUE && lands(thread, p, r, s)
                                    ? *target(thread, p, r, s)
                                    : 0;
}

STEP void finish_chain(int32_t thread, const struct registers *sum, const struct product *p,
                       bool adds)
{
    FOR_UNROLLED (s, HELD) {
        FOR_UNROLLED (r, HELD) {
            if (lands(thread, p, r, s)) {
                GLOBAL scalar *to = target(thread, p, r, s);
                *to = adds ? *to + sum->column[s][r] : sum->column[s][r];
            }
        }
    }
}

/* The block of the product that starts at row i of A and row j of B. */
FUNCTION void update_block(struct product p, int32_t i, int32_t j, LOCAL struct slabs *slabs)
{
    p.a = block_row(p.a, i);
    p.b = block_row(p.b, j);
    const bool is_above = rows_of(p.a.view).end <= p.b.view.first_row;
    const int32_t depth = is_above ? 0 : p.a.view.columns;
    struct interval chain = {0, 0};
    for (int32_t left = pieces(depth, DEPTH); left > 0; left--) {
        chain = between(chain.end, chain_end(chain.end, depth, left));
        if (p.d && p.d[2 * (int64_t)chain.end - 1] != 0)
            chain.end++; /* keeps a pair whole */
        struct registers sum;
        start_chain(THREAD, &sum, &p);
        subtract_product(&sum, p.a, p.b, p.d, chain, slabs);
        finish_chain(THREAD, &sum, &p, p.landing == LAND_ADD);
        if (p.landing == LAND_OVERWRITE)
            p.landing = LAND_ADD;
    }
}

/* A group for each block. */
KERNEL update_on_device(struct update_shape shape, GLOBAL scalar *a, GLOBAL scalar *b,
                        GLOBAL scalar *c, GLOBAL const scalar *d, GLOBAL const int32_t *map)
{
    LOCAL_VARIABLE struct slabs slabs;
    const struct product product = {matrix_in(a, shape.a),    matrix_in(b, shape.b),
                                    matrix_in(c, shape.c),    OPTIONAL(d, shape.d),
                                    OPTIONAL(map, shape.map), shape.landing};
    update_block(product, GROUP_X * BLOCK, GROUP_Y * BLOCK, &slabs);
}

#endif
