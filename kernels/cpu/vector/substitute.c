/* Forward and backward substitution with a block column of L, x = L^-1 x and x = L^-T x, and their
 * updates y -= L x and y -= L^T x. The `width` right-hand sides are interleaved, as
 * kernels/cpu/kernels.h describes.
 *
 * Each entry of x is one chain of fused multiply-adds that starts from its old value and takes its
 * terms in the order of the substitution: ascending forward, descending backward. Blocking
 * therefore cannot change a result, and a right-hand side has the same solution alone as among
 * others. The `blas` kernel set does not promise that. */
#include "kernels/cpu/vector/vector.h"

#include <math.h>

/* The columns of L that are read side by side, for one right-hand side and for several. */
enum { SINGLE_COLUMNS = 8, BLOCK_COLUMNS = 32 };

/* The operands of y(i, :) -= sum over k of l[i * out + k * in] * x[k * step + :], for k from 0 to
 * depth - 1. The strides choose between L and L^T, and negative ones reverse the order of terms. */
struct terms {
    const scalar *l;
    int64_t out, in;
    const scalar *x;
    int64_t step;
    int32_t depth;
};

/* Subtracts the terms from `rows` rows and `vectors` vectors of y, which stay in registers. */
INLINE void subtract_block(int rows, int vectors, const struct terms *terms, const scalar *l,
                           const scalar *x, scalar *y, int32_t width)
{
    vec sum[STRIP][VECTORS];
    FOR_UNROLLED (i, rows)
        FOR_UNROLLED (v, vectors)
            sum[i][v] = vec_load(y + i * width + v * LANES);
    for (int32_t k = 0; k < terms->depth; k++) {
        vec row[VECTORS];
        FOR_UNROLLED (v, vectors)
            row[v] = vec_load(x + k * terms->step + v * LANES);
        FOR_UNROLLED (i, rows) {
            const vec factor = vec_all(l[i * terms->out + k * terms->in]);
            FOR_UNROLLED (v, vectors)
                sum[i][v] = vec_fnma(factor, row[v], sum[i][v]);
        }
    }
    FOR_UNROLLED (i, rows)
        FOR_UNROLLED (v, vectors)
            vec_store(y + i * width + v * LANES, sum[i][v]);
}

/* Subtracts the terms from `rows` rows of y, over its whole width. */
INLINE void subtract_rows(int rows, const struct terms *terms, const scalar *l, scalar *y,
                          int32_t width)
{
    for (int32_t c = 0; c < width;) {
        const int32_t left = (width - c) / LANES;
        const int32_t vectors = left == 4 ? 2 : min32(left, VECTORS);
        if (vectors == 3)
            subtract_block(rows, 3, terms, l, terms->x + c, y + c, width);
        else if (vectors == 2)
            subtract_block(rows, 2, terms, l, terms->x + c, y + c, width);
        else
            subtract_block(rows, 1, terms, l, terms->x + c, y + c, width);
        c += vectors * LANES;
    }
}

/* Subtracts the terms from any number of rows, for several right-hand sides, which fill the
 * lanes. */
static void subtract_terms(const struct terms *terms, scalar *y, int32_t rows, int32_t width)
{
    int64_t i = 0;
    for (; i + STRIP <= rows; i += STRIP)
        subtract_rows(STRIP, terms, terms->l + i * terms->out, y + i * width, width);
    for (; i + 2 <= rows; i += 2)
        subtract_rows(2, terms, terms->l + i * terms->out, y + i * width, width);
    if (i < rows)
        subtract_rows(1, terms, terms->l + i * terms->out, y + i * width, width);
}

/* y -= L x for one right-hand side and a few columns; the rows fill the lanes. */
INLINE void subtract_columns(int columns, const struct tile *l, int32_t j, const scalar *x,
                             scalar *y)
{
    const int64_t ld = l->ld;
    const scalar *a = l->a + j * ld;
    vec factor[SINGLE_COLUMNS];
    FOR_UNROLLED (k, columns)
        factor[k] = vec_all(x[j + k]);
    int32_t i = 0;
    for (; i + LANES <= l->rows; i += LANES) {
        vec sum = vec_load(y + i);
        FOR_UNROLLED (k, columns) {
            __builtin_prefetch(a + (k + columns) * ld + i);
            sum = vec_fnma(vec_load(a + k * ld + i), factor[k], sum);
        }
        vec_store(y + i, sum);
    }
    if (i < l->rows) {
        vec sum = vec_load_first(y + i, l->rows - i);
        FOR_UNROLLED (k, columns)
            sum = vec_fnma(vec_load_first(a + k * ld + i, l->rows - i), factor[k], sum);
        vec_store_first(y + i, sum, l->rows - i);
    }
}

/* Calls function(n, ...) with the constant number n of columns that are `left`, at most 8. */
#define WITH_COLUMNS(left, function, ...)                                                          \
    do {                                                                                           \
        FOR_UNROLLED (n, SINGLE_COLUMNS)                                                           \
            if (min32(left, SINGLE_COLUMNS) == n + 1)                                              \
                function(n + 1, __VA_ARGS__);                                                      \
    } while (0)

/* y -= L^T x for one right-hand side and a few columns, whose chains overlap in the pipeline. */
INLINE void subtract_dots(int columns, const struct tile *l, int32_t j, const scalar *x, scalar *y)
{
    const int64_t ld = l->ld;
    const scalar *a = l->a + j * ld;
    const scalar *ahead = a - ld + l->rows;
    scalar sum[SINGLE_COLUMNS];
    FOR_UNROLLED (k, columns)
        sum[k] = y[j + k];
    for (int32_t i = l->rows - 1; i >= 0; i--) {
        __builtin_prefetch(ahead - (int64_t)(l->rows - i) * columns);
        FOR_UNROLLED (k, columns)
            sum[k] = fma(-a[k * ld + i], x[i], sum[k]);
    }
    FOR_UNROLLED (k, columns)
        y[j + k] = sum[k];
}

void forward_update_kernel(const struct tile *l, const scalar *x, scalar *y, int32_t width)
{
    int32_t j = 0;
    if (width > 1) {
        for (; j < l->columns; j += BLOCK_COLUMNS) {
            const struct terms terms = {.l = l->a + (int64_t)j * l->ld,
                                        .out = 1,
                                        .in = l->ld,
                                        .x = x + (int64_t)j * width,
                                        .step = width,
                                        .depth = min32(BLOCK_COLUMNS, l->columns - j)};
            subtract_terms(&terms, y, l->rows, width);
        }
        return;
    }
    for (; j < l->columns; j += SINGLE_COLUMNS)
        WITH_COLUMNS(l->columns - j, subtract_columns, l, j, x, y);
}

void backward_update_kernel(const struct tile *l, const scalar *x, scalar *y, int32_t width)
{
    if (l->rows == 0)
        return;
    if (width > 1) {
        const struct terms terms = {.l = l->a + l->rows - 1,
                                    .out = l->ld,
                                    .in = -1,
                                    .x = x + (int64_t)(l->rows - 1) * width,
                                    .step = -width,
                                    .depth = l->rows};
        subtract_terms(&terms, y, l->columns, width);
        return;
    }
    for (int32_t end = l->columns; end > 0; end -= SINGLE_COLUMNS)
        WITH_COLUMNS(end, subtract_dots, l, max32(0, end - SINGLE_COLUMNS), x, y);
}

/* Finishes one row of x: takes its terms from the diagonal block, and divides by the pivot. */
INLINE void finish_row(const struct terms *terms, scalar pivot, scalar *x, int32_t width)
{
    const scalar reciprocal = 1 / pivot;
    if (width == 1) {
        scalar sum = *x;
        for (int32_t k = 0; k < terms->depth; k++)
            sum = fma(-terms->l[k * terms->in], terms->x[k * terms->step], sum);
        *x = sum * reciprocal;
        return;
    }
    subtract_rows(1, terms, terms->l, x, width);
    for (int32_t c = 0; c < width; c += LANES)
        vec_store(x + c, vec_mul(vec_load(x + c), vec_all(reciprocal)));
}

void forward_kernel(const struct tile *l, scalar *x, int32_t width)
{
    const int32_t group = width == 1 ? SINGLE_COLUMNS : BLOCK_COLUMNS / 2;
    for (int32_t j = 0; j < l->columns; j += group) {
        const int32_t end = min32(j + group, l->columns);
        const struct tile below = tile_block(l, end, j, l->rows - end, end - j);
        scalar *known = x + (int64_t)j * width;
        for (int32_t i = j; i < end; i++) {
            const struct terms terms = {
                l->a + (int64_t)j * l->ld + i, 0, l->ld, known, width, i - j};
            finish_row(&terms, l->a[(int64_t)i * l->ld + i], x + (int64_t)i * width, width);
        }
        forward_update_kernel(&below, known, x + (int64_t)end * width, width);
    }
}

void backward_kernel(const struct tile *l, scalar *x, int32_t width)
{
    for (int32_t end = l->columns; end > 0; end -= SINGLE_COLUMNS) {
        const int32_t j = max32(0, end - SINGLE_COLUMNS);
        const struct tile below = tile_block(l, end, j, l->rows - end, end - j);
        backward_update_kernel(&below, x + (int64_t)end * width, x + (int64_t)j * width, width);
        const scalar *last = x + (int64_t)(end - 1) * width;
        for (int32_t i = end - 1; i >= j; i--) {
            const scalar *column = l->a + (int64_t)i * l->ld;
            const struct terms terms = {column + end - 1, 0, -1, last, -width, end - 1 - i};
            finish_row(&terms, column[i], x + (int64_t)i * width, width);
        }
    }
}
