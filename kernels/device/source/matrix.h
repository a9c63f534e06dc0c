/* Matrices in a device's memory, and how a group's threads share their entries. */
#ifndef SPICA_KERNELS_DEVICE_SOURCE_MATRIX_H
#define SPICA_KERNELS_DEVICE_SOURCE_MATRIX_H

#include "kernels/device/source/dialect.h"
#include "kernels/device/source/shapes.h"

struct matrix {
    GLOBAL scalar *memory;
    struct view view;
};

FUNCTION struct matrix matrix_in(GLOBAL scalar *memory, struct view view)
{
    const struct matrix matrix = {memory, view};
    return matrix;
}

STEP struct matrix part_of(struct matrix m, int32_t i, int32_t j, int32_t rows, int32_t columns)
{
    return matrix_in(m.memory, view_part(m.view, i, j, rows, columns));
}

/* The rows from i on, or the first BLOCK of them. */
STEP struct matrix block_row(struct matrix m, int32_t i)
{
    return part_of(m, i, 0, min32(BLOCK, m.view.rows - i), m.view.columns);
}

FUNCTION GLOBAL scalar *entry(struct matrix m, int32_t i, int32_t j)
{
    const int64_t column = m.view.across != 0 ? (int64_t)j * m.view.across
                                              : j * (2 * (int64_t)m.view.rows - j - 1) / 2;
    return m.memory + (m.view.offset + column + (int64_t)i * m.view.down);
}

/* By the row and column in the front. */
FUNCTION GLOBAL scalar *front_entry(struct matrix m, int32_t i, int32_t j)
{
    return entry(m, i - m.view.first_row, j - m.view.first_column);
}

FUNCTION int32_t through(GLOBAL const int32_t *map, int32_t i)
{
    return map ? map[i] : i;
}

FUNCTION struct interval between(int32_t first, int32_t end)
{
    const struct interval interval = {first, end};
    return interval;
}

FUNCTION bool holds(struct interval interval, int32_t i)
{
    return i >= interval.first && i < interval.end;
}

FUNCTION struct interval rows_of(struct view view)
{
    return between(view.first_row, view.first_row + view.rows);
}

FUNCTION struct interval columns_of(struct view view)
{
    return between(view.first_column, view.first_column + view.columns);
}

/* Piece number `index`, of `size` or what is left. */
FUNCTION struct interval piece_of(struct interval all, int32_t index, int32_t size)
{
    const int32_t first = all.first + index * size;
    return between(first, min32(first + size, all.end));
}

/* A warp takes a column, and its lanes take neighbouring rows. */
enum { WARP = THREADS / PATCH_COLUMNS };
#define FOR_COLUMNS(thread, j, first, end)                                                         \
    for (int32_t j = (first) + (thread) / WARP; (j) < (end); (j) += PATCH_COLUMNS)
#define FOR_ROWS(thread, i, first, end)                                                            \
    for (int32_t i = (first) + (thread) % WARP; (i) < (end); (i) += WARP)

FUNCTION scalar drop_below(scalar value, real negligible)
{
    return fabs(value) < negligible ? 0 : value;
}

#endif
