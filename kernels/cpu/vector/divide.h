/* Dividing columns by their pivots, and finding their largest entries on the way. */
#ifndef SPICA_KERNELS_CPU_VECTOR_DIVIDE_H
#define SPICA_KERNELS_CPU_VECTOR_DIVIDE_H

#include "kernels/cpu/vector/vector.h"

INLINE real largest_lane(vec value)
{
    scalar lane[LANES];
    vec_store(lane, value);
    FOR_UNROLLED (i, LANES - 1)
        lane[0] = lane[i + 1] > lane[0] ? lane[i + 1] : lane[0];
    return lane[0];
}

/* The largest magnitude among `count` entries. A NaN is ignored here; it is detected when it
 * reaches a pivot. */
INLINE real largest_of(const scalar *x, int32_t count)
{
    vec even = vec_all(0);
    vec odd = vec_all(0);
    int32_t i = 0;
    for (; i + 2 * LANES <= count; i += 2 * LANES) {
        even = vec_max(vec_abs(vec_load(x + i)), even);
        odd = vec_max(vec_abs(vec_load(x + i + LANES)), odd);
    }
    for (; i < count; i += LANES)
        even = vec_max(vec_abs(vec_load_upto(x + i, count - i)), even);
    return largest_lane(vec_max(even, odd));
}

/* l = x * reciprocal, with results below `negligible` set to zero. Returns the largest |l|. `l` may
 * be `x`. */
INLINE scalar divide_column(const scalar *x, scalar reciprocal, real negligible, scalar *l,
                            int32_t count)
{
    vec largest = vec_all(0);
    for (int32_t i = 0; i < count; i += LANES) {
        const vec value = vec_drop_below(
            vec_mul(vec_load_upto(x + i, count - i), vec_all(reciprocal)), vec_all(negligible));
        largest = vec_max(vec_abs(value), largest);
        vec_store_upto(l + i, value, count - i);
    }
    return largest_lane(largest);
}

/* [l m] = [x y] times the inverse of a 2x2 pivot, with results below `negligible` set to zero.
 * Returns the largest magnitude in l and m, which may be x and y. */
INLINE scalar divide_pair(const scalar *x, const scalar *y, struct pair_inverse inverse,
                          real negligible, scalar *l, scalar *m, int32_t count)
{
    const vec off = vec_all(inverse.off), least = vec_all(negligible);
    vec largest = vec_all(0);
    for (int32_t i = 0; i < count; i += LANES) {
        const vec first = vec_load_upto(x + i, count - i);
        const vec second = vec_load_upto(y + i, count - i);
        const vec left = vec_drop_below(
            vec_add(vec_mul(first, vec_all(inverse.first)), vec_mul(second, off)), least);
        const vec right = vec_drop_below(
            vec_add(vec_mul(first, off), vec_mul(second, vec_all(inverse.second))), least);
        largest = vec_max(vec_abs(left), vec_max(vec_abs(right), largest));
        vec_store_upto(l + i, left, count - i);
        vec_store_upto(m + i, right, count - i);
    }
    return largest_lane(largest);
}

#endif
