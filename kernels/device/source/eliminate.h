/* Dense Cholesky and the triangular solve, both as one sweep of a register block along its rows:
 * b(i,j) = (b(i,j) - b(i,0) l(j,0) - b(i,1) l(j,1) - ...) * (1 / l(j,j)).
 *
 * A pivot that is not positive leaves a zero or a NaN on the diagonal, for check_pivots(). */
#ifndef SPICA_KERNELS_DEVICE_SOURCE_ELIMINATE_H
#define SPICA_KERNELS_DEVICE_SOURCE_ELIMINATE_H

#include "kernels/device/source/product.h"

FUNCTION bool is_stored(int32_t thread, struct view block, bool is_diagonal, int32_t r, int32_t s)
{
    return held_row(thread, r) < block.rows && held_column(thread, s) < block.columns &&
           (!is_diagonal || held_row(thread, r) >= held_column(thread, s));
}

STEP void load_block(int32_t thread, struct registers *c, struct matrix block, bool is_diagonal)
{
    FOR_UNROLLED (s, HELD)
        FOR_UNROLLED (r, HELD)
            c->column[s][r] = is_stored(thread, block.view, is_diagonal, r, s)
                                  ? *entry(block, held_row(thread, r), held_column(thread, s))
                                  : 0;
}

STEP void store_block(int32_t thread, const struct registers *c, struct matrix block,
                      bool is_diagonal)
{
    FOR_UNROLLED (s, HELD)
        FOR_UNROLLED (r, HELD)
            if (is_stored(thread, block.view, is_diagonal, r, s))
                *entry(block, held_row(thread, r), held_column(thread, s)) = c->column[s][r];
}

/* Copies some columns of a diagonal block of L, from `first` on, with zeros outside its triangle.
 * What lies above the diagonal may never have been written. */
STEP void fill_triangle(int32_t thread, LOCAL struct slab *slab, struct matrix l, int32_t first)
{
    const bool by_columns = l.view.down == 1 || l.view.down == -1;
    for (int32_t e = thread; e < BLOCK * SLAB; e += THREADS) {
        const int32_t i = by_columns ? e % BLOCK : e / SLAB;
        const int32_t k = by_columns ? e / BLOCK : e % SLAB;
        slab->column[k][i] = i >= first + k && i < l.view.rows ? *entry(l, i, first + k) : 0;
    }
}

/* The threads that hold column k show it to the others. */
STEP void share_column(int32_t thread, const struct registers *c, int32_t k, LOCAL scalar *column)
{
    FOR_UNROLLED (s, HELD)
        if (held_column(thread, s) == k)
            FOR_UNROLLED (r, HELD)
                column[held_row(thread, r)] = c->column[s][r];
}

/* Divides column k by its pivot, and takes it from the columns after it. A diagonal block is its
 * own L, and does not read `l`. */
STEP void eliminate_column(int32_t thread, struct registers *c, int32_t k,
                           LOCAL const scalar *column, LOCAL const scalar *l, bool is_diagonal,
                           real negligible)
{
    const scalar pivot = is_diagonal ? sqrt(column[k]) : l[k];
    const scalar reciprocal = 1 / pivot;
    scalar x[HELD];
    FOR_UNROLLED (r, HELD)
        x[r] = is_diagonal && held_row(thread, r) == k
                   ? pivot
                   : drop_below(column[held_row(thread, r)] * reciprocal, negligible);
    FOR_UNROLLED (s, HELD) {
        const int32_t j = held_column(thread, s);
        const scalar factor = is_diagonal ? drop_below(column[j] * reciprocal, negligible) : l[j];
        if (j >= k)
            FOR_UNROLLED (r, HELD)
                c->column[s][r] = j == k ? x[r] : fma(-x[r], factor, c->column[s][r]);
    }
}

/* Finishes the block from column j on of some rows `b`, whose earlier columns are finished. */
FUNCTION void eliminate_block(struct matrix l, struct matrix b, int32_t j, bool is_diagonal,
                              real negligible, LOCAL struct slabs *slabs)
{
    const struct matrix beside = block_row(l, j);
    const int32_t width = beside.view.rows;
    const struct matrix block = part_of(b, 0, j, b.view.rows, width);
    struct registers c;
    load_block(THREAD, &c, block, is_diagonal);
    subtract_product(&c, b, beside, 0, between(0, j), slabs);
    for (int32_t first = 0; first < width; first += SLAB) {
        const int32_t end = min32(first + SLAB, width);
        fill_triangle(THREAD, &slabs->b, part_of(beside, 0, j, width, width), first);
        for (int32_t k = first; k < end; k++) {
            share_column(THREAD, &c, k, slabs->a.column[k - first]);
            BARRIER();
            if (held_row(THREAD, 0) < b.view.rows && held_column(THREAD, 0) < width)
                eliminate_column(THREAD, &c, k, slabs->a.column[k - first],
                                 slabs->b.column[k - first], is_diagonal, negligible);
        }
        BARRIER();
    }
    store_block(THREAD, &c, block, is_diagonal);
    BARRIER();
}

/* B = B L^-T for the blocks of rows `first`, `first + step` and so on. If it `factorizes`, B is
 * the square that becomes L, and one group must take all its blocks. */
FUNCTION void eliminate_rows(struct matrix l, struct matrix b, bool factorizes, real negligible,
                             int32_t first, int32_t step, LOCAL struct slabs *slabs)
{
    for (int32_t i = first * BLOCK; i < b.view.rows; i += step * BLOCK) {
        const int32_t end = factorizes ? i + 1 : b.view.columns;
        for (int32_t j = 0; j < end; j += BLOCK)
            eliminate_block(l, block_row(b, i), j, factorizes && j == i, negligible, slabs);
    }
}

/* Lowers the flags to the first column whose pivot fails, and to the first that is suspect. */
STEP void check_pivots(int32_t thread, struct matrix l, int32_t column, GLOBAL const int64_t *start,
                       GLOBAL const scalar *value, struct pivot_limits limits,
                       GLOBAL int32_t *flags)
{
    for (int32_t j = thread; j < l.view.columns; j += THREADS) {
        const scalar root = *entry(l, j, j), diagonal_entry = value[start[column + j]];
        if (!(root > 0) || root * root < limits.tolerance * diagonal_entry)
            ATOMIC_MIN(flags + FLAG_FAILED, column + j);
        if (pivot_is_suspect(root * root, diagonal_entry, limits.graded))
            ATOMIC_MIN(flags + FLAG_SUSPECT, column + j);
    }
}

/* The groups along y share the rows. */
KERNEL eliminate_on_device(struct eliminate_shape shape, GLOBAL scalar *l, GLOBAL scalar *b)
{
    LOCAL_VARIABLE struct slabs slabs;
    eliminate_rows(matrix_in(l, shape.l), matrix_in(b, shape.b), shape.factorizes, shape.negligible,
                   GROUP_Y, GROUPS_Y, &slabs);
}

/* One group. A library's potrf stops at a bad pivot, and reports it counting from 1. */
KERNEL check_on_device(struct check_shape shape, GLOBAL scalar *l, GLOBAL const int64_t *start,
                       GLOBAL const scalar *value, GLOBAL int32_t *flags)
{
    check_pivots(THREAD, matrix_in(l, shape.l), shape.column, start + shape.start,
                 value + shape.value, shape.limits, flags);
    if (THREAD == 0 && shape.has_info && flags[FLAG_INFO] > 0)
        ATOMIC_MIN(flags + FLAG_FAILED, shape.column + flags[FLAG_INFO] - 1);
}

#endif
