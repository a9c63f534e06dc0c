/* Tiles, the dense pieces of a front that tasks and kernels work on, and ranges of indices. A tile
 * is a view, and does not own its entries. */
#ifndef SPICA_BASE_TILE_H
#define SPICA_BASE_TILE_H

#include "base/scalar.h"

#include <stdint.h>
#include <string.h>

/* In place of a leading dimension: the tile is a lower triangle, stored column after column. */
enum { PACKED = 0 };

/* A column-major block, and where it lies in its front. */
struct tile {
    union {
        scalar *a;
        void *items; /* when a task's buffer holds something other than entries */
    };
    int32_t rows, columns;
    int32_t ld;                      /* the leading dimension, or PACKED */
    int32_t first_row, first_column; /* the position in the front of the tile's entry (0, 0) */
};

/* The indices from `first` up to, but without, `end`. */
struct range {
    int32_t first, end;
};

/* A range of a front's rows, held in `tile` and the tiles that follow it in an array, which lie one
 * below another in the front. */
struct span {
    const struct tile *tile;
    struct range rows;
};

/* Column j of the tile, to be indexed by the row within the tile. In a packed tile, only the rows
 * from j on exist. */
static inline scalar *tile_column(const struct tile *tile, int32_t j)
{
    if (tile->ld == PACKED)
        return tile->a + (int64_t)j * (2 * (int64_t)tile->rows - j - 1) / 2;
    return tile->a + (int64_t)j * tile->ld;
}

/* The block of a tile, not a packed one, that starts at the tile's own entry (i, j). */
static inline struct tile tile_block(const struct tile *tile, int32_t i, int32_t j, int32_t rows,
                                     int32_t columns)
{
    return (struct tile){.a = tile->a + (int64_t)j * tile->ld + i,
                         .rows = rows,
                         .columns = columns,
                         .ld = tile->ld,
                         .first_row = tile->first_row + i,
                         .first_column = tile->first_column + j};
}

/* The rows and the columns of the front that the tile holds. */
static inline struct range tile_rows(const struct tile *tile)
{
    return (struct range){tile->first_row, tile->first_row + tile->rows};
}

static inline struct range tile_columns(const struct tile *tile)
{
    return (struct range){tile->first_column, tile->first_column + tile->columns};
}

static inline struct span tile_span(const struct tile *tile)
{
    return (struct span){tile, tile_rows(tile)};
}

static inline int32_t range_size(struct range range)
{
    return range.end - range.first;
}

/* The intersection of two ranges. Its size is zero or negative if they are disjoint. */
static inline struct range range_overlap(struct range a, struct range b)
{
    return (struct range){a.first > b.first ? a.first : b.first, a.end < b.end ? a.end : b.end};
}

/* Copies the entries on and below the front's diagonal that two tiles share. */
static inline void tile_copy(const struct tile *from, const struct tile *to)
{
    const struct range rows = range_overlap(tile_rows(from), tile_rows(to));
    const struct range columns = range_overlap(tile_columns(from), tile_columns(to));
    for (int32_t j = columns.first; j < columns.end; j++) {
        const int32_t i = j > rows.first ? j : rows.first;
        if (i < rows.end)
            memcpy(tile_column(to, j - to->first_column) + (i - to->first_row),
                   tile_column(from, j - from->first_column) + (i - from->first_row),
                   (rows.end - i) * sizeof(scalar));
    }
}

/* The packed lower triangle, stored at `a`, of the front's rows and columns `rows`. */
static inline struct tile packed_tile(scalar *a, struct range rows)
{
    return (struct tile){{a}, range_size(rows), range_size(rows), PACKED, rows.first, rows.first};
}

/* The trailing triangle of a packed tile, from row and column `first` of the front on. */
static inline struct tile packed_from(const struct tile *tile, int32_t first)
{
    const int32_t j = first - tile->first_column;
    return packed_tile(tile_column(tile, j) + j, (struct range){first, tile_rows(tile).end});
}

#endif
