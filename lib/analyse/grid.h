/* How a front above the pruning line is cut into tiles. */
#ifndef SPICA_LIB_ANALYSE_GRID_H
#define SPICA_LIB_ANALYSE_GRID_H

#include "base/index_map.h"
#include "base/numbers.h"

/* The first `block_columns` blocks cut the fully summed rows and columns; the others cut the outer
 * rows, so that no tile holds both kinds. */
struct grid {
    int32_t columns, rows;
    int32_t width, height; /* of the blocks of each kind but the last */
    int32_t lead;          /* columns that the first block has beyond that */
    int32_t block_columns, block_rows;
};

/* Blocks of about equal size, at most `most`. Large ones are whole register blocks. */
static inline int32_t even_block(int32_t total, int32_t most)
{
    const int32_t size = total > 0 ? pieces(total, pieces(total, most)) : 1;
    return size > 48 ? (int32_t)min64(most, round_up(size, 24)) : size;
}

static inline struct grid grid_make(int32_t rows, int32_t columns, int32_t widest, int32_t tallest)
{
    struct grid grid = {.columns = columns,
                        .rows = rows,
                        .width = even_block(columns, widest),
                        .height = even_block(rows - columns, tallest)};
    grid.block_columns = pieces(columns, grid.width);
    grid.block_rows = grid.block_columns + pieces(rows - columns, grid.height);
    return grid;
}

/* The grid with `lead` more columns before the others, all in its first block. */
static inline struct grid grid_widened(struct grid grid, int32_t lead)
{
    grid.lead += lead;
    grid.columns += lead;
    grid.rows += lead;
    return grid;
}

/* The rows of block i, which are also the columns of block column i. */
static inline struct range grid_block(const struct grid *grid, int32_t i)
{
    if (i < grid->block_columns) {
        const int32_t first = grid->lead + i * grid->width;
        return (struct range){i > 0 ? first : 0, first + min32(grid->width, grid->columns - first)};
    }
    const int32_t first = grid->columns + (i - grid->block_columns) * grid->height;
    return (struct range){first, first + min32(grid->height, grid->rows - first)};
}

static inline int32_t grid_block_of(const struct grid *grid, int32_t row)
{
    if (row < grid->columns)
        return max32(0, row - grid->lead) / grid->width;
    return grid->block_columns + (row - grid->columns) / grid->height;
}

/* The leading rows of `left` that a map sends into one block, and that block's number. */
static inline struct range grid_next_block(const struct grid *grid, const int32_t *map,
                                           struct range left, int32_t *block)
{
    *block = grid_block_of(grid, map[left.first]);
    left.end = first_reaching(map, left, grid_block(grid, *block).end);
    return left;
}

/* A tile without memory. Its columns will start on cache lines. */
static inline struct tile tile_shape(struct range rows, struct range columns)
{
    return (struct tile){.rows = range_size(rows),
                         .columns = range_size(columns),
                         .ld = (int32_t)round_up(range_size(rows), 8),
                         .first_row = rows.first,
                         .first_column = columns.first};
}

static inline struct tile grid_tile(const struct grid *grid, int32_t i, int32_t j)
{
    return tile_shape(grid_block(grid, i), grid_block(grid, j));
}

static inline int64_t tile_doubles(struct tile tile)
{
    return (int64_t)tile.ld * tile.columns;
}

#endif
