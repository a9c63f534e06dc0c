/* Operations on the rows of a solve's vectors, with a thread for each entry. */
#ifndef SPICA_KERNELS_DEVICE_SOURCE_ROWS_H
#define SPICA_KERNELS_DEVICE_SOURCE_ROWS_H

#include "kernels/device/source/pivots.h"

FUNCTION int64_t thread_in_launch(void)
{
    return (int64_t)GROUP_X * THREADS + THREAD;
}

/* Rows that the map sends outside the other matrix are left alone, and columns that it lacks count
 * as zero. No two rows may have the same image. */
KERNEL rows_on_device(struct rows_shape shape, GLOBAL scalar *own, GLOBAL scalar *other,
                      GLOBAL const int32_t *map)
{
    const int32_t i = (int32_t)(thread_in_launch() / shape.own.columns);
    const int32_t c = (int32_t)(thread_in_launch() % shape.own.columns);
    if (i >= shape.own.rows || !holds(rows_of(shape.other), map[shape.map + i] + shape.shift))
        return;
    GLOBAL scalar *here = entry(matrix_in(own, shape.own), i, c);
    if (c >= shape.other.columns) {
        if (shape.action == ROWS_COPY_FROM)
            *here = 0;
        return;
    }
    GLOBAL scalar *there =
        front_entry(matrix_in(other, shape.other), map[shape.map + i] + shape.shift, c);
    if (shape.action == ROWS_COPY_FROM)
        *here = *there;
    else
        *there = shape.action == ROWS_ADD_TO ? *there + *here : *here;
}

/* X = D^-1 X, where the inverse of a zero pivot is zero. The first row of a pair does both. */
KERNEL diagonal_on_device(struct diagonal_shape shape, GLOBAL scalar *x, GLOBAL const scalar *d)
{
    const int32_t k = (int32_t)(thread_in_launch() / shape.x.columns);
    const int32_t c = (int32_t)(thread_in_launch() % shape.x.columns);
    GLOBAL const scalar *pivot = d + shape.d + 2 * (int64_t)k;
    if (k >= shape.x.rows || (k > 0 && pivot[-1] != 0))
        return;
    GLOBAL scalar *first = entry(matrix_in(x, shape.x), k, c);
    if (pivot[1] == 0) {
        *first *= pivot[0] != 0 ? 1 / pivot[0] : 0;
        return;
    }
    const struct pair inverse = inverse_of_pair(pivot[0], pivot[1], pivot[2]);
    GLOBAL scalar *second = entry(matrix_in(x, shape.x), k + 1, c);
    const scalar upper = *first, lower = *second;
    *first = upper * inverse.first + lower * inverse.off;
    *second = upper * inverse.off + lower * inverse.second;
}

#endif
