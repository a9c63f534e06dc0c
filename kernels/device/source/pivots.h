/* Permuting by the pivots of LDL^T, and multiplying and dividing by them. */
#ifndef SPICA_KERNELS_DEVICE_SOURCE_PIVOTS_H
#define SPICA_KERNELS_DEVICE_SOURCE_PIVOTS_H

#include "kernels/device/source/product.h"

/* Copies those entries of the permuted tile that `from` holds. A group for each patch. */
KERNEL gather_on_device(struct gather_shape shape, GLOBAL scalar *from, GLOBAL scalar *to,
                        GLOBAL const int32_t *permutations)
{
    GLOBAL const int32_t *permutation = permutations + shape.permutation;
    const struct interval rows = piece_of(between(0, shape.to.rows), GROUP_X, PATCH_ROWS);
    const struct interval columns = piece_of(shape.columns, GROUP_Y, PATCH_COLUMNS);
    FOR_COLUMNS (THREAD, j, columns.first, columns.end) {
        FOR_ROWS (THREAD, i, shape.symmetric ? max32(j, rows.first) : rows.first, rows.end) {
            int32_t row = shape.from.first_row + i;
            int32_t column = shape.to.first_column + permutation[j];
            if (shape.symmetric) {
                row = shape.to.first_row + max32(permutation[i], permutation[j]);
                column = shape.to.first_row + min32(permutation[i], permutation[j]);
            }
            if (holds(rows_of(shape.from), row) && holds(columns_of(shape.from), column))
                *entry(matrix_in(to, shape.to), i, j) =
                    *front_entry(matrix_in(from, shape.from), row, column);
        }
    }
}

/* Some columns of B D. A group for each patch. */
KERNEL scale_on_device(struct scale_shape shape, GLOBAL scalar *b, GLOBAL scalar *to,
                       GLOBAL const scalar *d)
{
    const struct interval rows = piece_of(between(0, shape.to.rows), GROUP_X, PATCH_ROWS);
    const struct interval columns = piece_of(between(0, shape.to.columns), GROUP_Y, PATCH_COLUMNS);
    FOR_COLUMNS (THREAD, j, columns.first, columns.end)
        FOR_ROWS (THREAD, i, rows.first, rows.end)
            *entry(matrix_in(to, shape.to), i, j) =
                scaled_entry(matrix_in(b, shape.b), d + shape.d, i, shape.first + j);
}

/* A NaN is passed over. */
FUNCTION real larger(real largest, scalar value)
{
    return fabs(value) > largest ? fabs(value) : largest;
}

/* Both return the largest magnitude in this thread's rows. Under a zero pivot it is that of the
 * entries that were cleared. */
FUNCTION scalar divide_by_single(struct matrix b, int32_t k, scalar pivot, real negligible)
{
    const scalar reciprocal = 1 / pivot;
    real largest = 0;
    for (int32_t i = THREAD; i < b.view.rows; i += THREADS) {
        const scalar x = *entry(b, i, k);
        const scalar l = pivot != 0 ? drop_below(x * reciprocal, negligible) : 0;
        *entry(b, i, k) = l;
        largest = larger(largest, pivot != 0 ? l : x);
    }
    return largest;
}

/* The matrix [first off; off second]. */
struct pair {
    scalar first, off, second;
};

/* The inverse of [a b; b c], with the bits of invert_pair(). */
FUNCTION struct pair inverse_of_pair(scalar a, scalar b, scalar c)
{
    const scalar reduced = a / b * c - b;
    const struct pair inverse = {c / b / reduced, -1 / reduced, a / b / reduced};
    return inverse;
}

FUNCTION scalar divide_by_pair(struct matrix b, int32_t k, GLOBAL const scalar *pivot,
                               real negligible)
{
    const struct pair inverse = inverse_of_pair(pivot[0], pivot[1], pivot[2]);
    real largest = 0;
    for (int32_t i = THREAD; i < b.view.rows; i += THREADS) {
        const scalar x = *entry(b, i, k);
        const scalar y = *entry(b, i, k + 1);
        const scalar left = drop_below(x * inverse.first + y * inverse.off, negligible);
        const scalar right = drop_below(x * inverse.off + y * inverse.second, negligible);
        *entry(b, i, k) = left;
        *entry(b, i, k + 1) = right;
        largest = larger(larger(largest, left), right);
    }
    return largest;
}

/* B = B D^-1, as the CPU's `divide`. A group for each column; the first of a pair does both. */
KERNEL divide_on_device(struct divide_shape shape, GLOBAL scalar *b, GLOBAL const scalar *d,
                        GLOBAL real *largest)
{
    LOCAL_VARIABLE real found[THREADS];
    const int32_t k = GROUP_X;
    GLOBAL const scalar *pivot = d + shape.d + 2 * (int64_t)k;
    const bool is_second = k > 0 && pivot[-1] != 0;
    const bool is_pair = pivot[1] != 0;
    found[THREAD] = is_second ? 0
                    : is_pair
                        ? divide_by_pair(matrix_in(b, shape.b), k, pivot, shape.negligible)
                        : divide_by_single(matrix_in(b, shape.b), k, pivot[0], shape.negligible);
    BARRIER();
    for (int32_t step = THREADS / 2; step > 0; step /= 2) {
        if (THREAD < step)
            found[THREAD] = larger(found[THREAD], found[THREAD + step]);
        BARRIER();
    }
    if (!is_second && THREAD < (is_pair ? 2 : 1)) {
        const real under_zero = found[0] > shape.small ? INFINITY : 0;
        largest[shape.largest + k + THREAD] = is_pair || pivot[0] != 0 ? found[0] : under_zero;
    }
}

#endif
