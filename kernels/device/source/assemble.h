/* Putting the entries of A, and contributions, into a front. Rows and columns are the front's. */
#ifndef SPICA_KERNELS_DEVICE_SOURCE_ASSEMBLE_H
#define SPICA_KERNELS_DEVICE_SOURCE_ASSEMBLE_H

#include "kernels/device/source/matrix.h"

/* The `columns` of A, which start at row and column `shift` of their front. */
struct original {
    GLOBAL const int64_t *start;
    GLOBAL const int32_t *row;
    GLOBAL const scalar *value;
    struct interval columns;
    int32_t shift;
};

STEP void clear_patch(int32_t thread, struct matrix to, struct interval rows,
                      struct interval columns)
{
    FOR_COLUMNS (thread, j, columns.first, columns.end)
        FOR_ROWS (thread, i, rows.first, rows.end)
            *front_entry(to, i, j) = 0;
}

STEP void load_patch(int32_t thread, struct original a, struct matrix to, struct interval rows,
                     struct interval columns)
{
    const int32_t end = min32(columns.end, a.shift + a.columns.end - a.columns.first);
    FOR_COLUMNS (thread, j, max32(columns.first, a.shift), end) {
        const int32_t column = a.columns.first + j - a.shift;
        for (int64_t e = a.start[column] + thread % WARP; e < a.start[column + 1]; e += WARP)
            if (holds(rows, a.row[e] + a.shift))
                *front_entry(to, a.row[e] + a.shift, j) = a.value[e];
    }
}

/* To(map[i], map[j]) += From(i, j), for those i >= j in the patch. */
STEP void assemble_patch(int32_t thread, struct matrix from, GLOBAL const int32_t *map,
                         struct matrix to, struct interval rows, struct interval columns, bool adds)
{
    FOR_COLUMNS (thread, j, columns.first, columns.end) {
        const int32_t column = through(map, j);
        FOR_ROWS (thread, i, max32(j, rows.first), rows.end) {
            GLOBAL scalar *sum = front_entry(to, through(map, i), column);
            *sum = adds ? *sum + *front_entry(from, i, j) : *front_entry(from, i, j);
        }
    }
}

/* Both have a group for each patch. */
KERNEL load_on_device(struct load_shape shape, GLOBAL scalar *to, GLOBAL const int64_t *start,
                      GLOBAL const int32_t *row, GLOBAL const scalar *value)
{
    const struct original a = {OPTIONAL(start, shape.start), OPTIONAL(row, shape.row),
                               OPTIONAL(value, shape.value), shape.columns, shape.shift};
    const struct interval rows = piece_of(rows_of(shape.to), GROUP_X, PATCH_ROWS);
    const struct interval columns = piece_of(columns_of(shape.to), GROUP_Y, PATCH_COLUMNS);
    clear_patch(THREAD, matrix_in(to, shape.to), rows, columns);
    BARRIER();
    if (a.start && a.row && a.value)
        load_patch(THREAD, a, matrix_in(to, shape.to), rows, columns);
}

KERNEL assemble_on_device(struct assemble_shape shape, GLOBAL scalar *from, GLOBAL scalar *to,
                          GLOBAL const int32_t *map)
{
    assemble_patch(THREAD, matrix_in(from, shape.from), OPTIONAL(map, shape.map),
                   matrix_in(to, shape.to), piece_of(shape.rows, GROUP_X, PATCH_ROWS),
                   piece_of(shape.columns, GROUP_Y, PATCH_COLUMNS), shape.landing == LAND_ADD);
}

#endif
