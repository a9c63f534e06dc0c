/* The dense steps of the selected inverse, Z21 = -Z22 Y and Z11 = (L11 L11^T)^-1 - Y^T Z21 with
 * Y = L21 L11^-1, built on the `solve` and `update` kernels. invert.h has the notation. */
#include "kernels/cpu/invert.h"

#include "base/index_map.h"
#include "base/numbers.h"

/* A triangle is multiplied by this many rows at a time, which leaves out most of its zeros. */
enum { TRIANGLE_ROWS = 96 };

/* A transposition goes by this many columns, whose cache lines are then filled together. */
enum { TURNED = 8 };

/* Flags for multiply(). OVERWRITE takes C as zero, and LOWER computes only its lower triangle. */
enum product { SUBTRACT, OVERWRITE, LOWER = 2 };

/* C -= A B^T, wherever the three lie in their fronts. The update kernel skips entries above the
 * diagonal, so the rows are renumbered to put all of C below it, unless `how` has LOWER. */
static void multiply(const struct kernels *kernels, struct tile a, struct tile b, struct tile c,
                     int how, scalar *scratch)
{
    b.first_row = c.first_column = 0;
    a.first_row = c.first_row = how & LOWER ? 0 : b.rows;
    kernels->update(
        &(struct update){tile_span(&a), tile_span(&b), .c = &c, .overwrite = how & OVERWRITE},
        scratch);
}

/* The part of a tile that lies in the given columns of the front. */
static struct tile columns_of(const struct tile *tile, struct range columns)
{
    return tile_block(tile, 0, columns.first - tile->first_column, tile->rows, range_size(columns));
}

/* The rows of the front that L21 has, for the `y` of invert_panel(). */
static struct range rows_below(const struct tile *y)
{
    return (struct range){tile_rows(y).end, tile_columns(y).end};
}

/* To(j, i) = From(i, j), for those i > j that `from` holds. */
static void transpose(const struct tile *from, const struct tile *to)
{
    for (int32_t first = 0; first < from->columns; first += TURNED) {
        const int32_t count = min32(TURNED, from->columns - first);
        const int32_t j = from->first_column + first;
        const scalar *column[TURNED];
        for (int32_t c = 0; c < count; c++)
            column[c] = tile_column(from, first + c);
        for (int32_t i = max32(j + 1, from->first_row); i < tile_rows(from).end; i++) {
            scalar *row = tile_column(to, i - to->first_column) + (j - to->first_row);
            for (int32_t c = 0; c < min32(count, i - j); c++)
                row[c] = column[c][i - from->first_row];
        }
    }
}

void invert_panel(const struct kernels *kernels, const struct tile *l, int32_t count,
                  const struct tile *y, scalar *scratch)
{
    const int32_t w = y->rows;
    const struct tile u = columns_of(y, tile_rows(y));
    for (int32_t j = 0; j < w; j++) {
        memset(tile_column(&u, j), 0, w * sizeof *u.a);
        tile_column(&u, j)[j] = -1;
    }
    const struct tile l11 = tile_block(l, 0, 0, w, w);
    kernels->solve(&l11, &u, 0, scratch);
    for (const struct tile *tile = l; tile < l + count; tile++) {
        const struct range rows = range_overlap(tile_rows(tile), rows_below(y));
        for (int32_t i = 0; range_size(rows) > 0 && i < w; i += TRIANGLE_ROWS) {
            const int32_t height = min32(TRIANGLE_ROWS, w - i);
            multiply(kernels, tile_block(&u, i, i, height, w - i),
                     tile_block(tile, rows.first - tile->first_row, i, range_size(rows), w - i),
                     tile_block(y, i, rows.first - y->first_column, height, range_size(rows)),
                     OVERWRITE, scratch);
        }
    }
}

void invert_below(const struct kernels *kernels, const struct tile *y, const struct tile *strip,
                  const struct tile *own, scalar *scratch)
{
    const struct tile z21 = columns_of(strip, tile_rows(y));
    multiply(kernels, columns_of(strip, rows_below(y)), columns_of(y, rows_below(y)), z21,
             OVERWRITE, scratch);
    transpose(&z21, own);
}

void invert_diagonal(const struct kernels *kernels, const struct tile *y, const struct tile *own,
                     scalar *scratch)
{
    const struct tile u = columns_of(y, tile_rows(y));
    const struct tile z11 = columns_of(own, tile_rows(y));
    multiply(kernels, u, u, z11, OVERWRITE | LOWER, scratch);
    for (int32_t j = 0; j < z11.columns; j++)
        for (int32_t i = j; i < z11.rows; i++)
            tile_column(&z11, j)[i] = -tile_column(&z11, j)[i];
    if (range_size(rows_below(y)) > 0)
        multiply(kernels, columns_of(y, rows_below(y)), columns_of(own, rows_below(y)), z11,
                 SUBTRACT | LOWER, scratch);
    transpose(&z11, &z11);
}

void gather_inverse(const struct tile *from, const int32_t *map, const struct tile *to)
{
    const struct range rows = landing_in(map, tile_rows(to), tile_rows(from));
    const int32_t first_row = from->first_row;
    for (int32_t j = to->first_column; rows.first < rows.end && j < tile_columns(to).end; j++) {
        const int32_t first = to->ld == PACKED ? max32(j, rows.first) : rows.first;
        const scalar *restrict source = tile_column(from, map[j] - from->first_column);
        scalar *restrict target = tile_column(to, j - to->first_column) + (first - to->first_row);
        for (int32_t i = first; i < rows.end; i++)
            target[i - first] = source[map[i] - first_row];
    }
}

void unpack_symmetric(const struct tile *packed, const struct tile *to)
{
    tile_copy(packed, to);
    transpose(packed, to);
}
