/* How a front is cut into tiles. Only fronts above the pruning line are; see plan.h. Rows and
 * columns are cut alike, and tile (i, j) is where block i of the rows meets block j of the
 * columns. */
#ifndef SPICA_LIB_ANALYSE_TILING_H
#define SPICA_LIB_ANALYSE_TILING_H

#include "base/index_map.h"
#include "base/numbers.h"

/* The first `block_columns` blocks cut the fully summed rows and columns; the others cut the
 * contribution-block rows, so that no tile holds both kinds. */
struct tiling {
    int32_t columns, rows; /* the front's fully summed columns, and all its rows */
    int32_t width, height; /* the size of each kind of block; the last of a kind may be smaller */
    int32_t lead;          /* extra columns in the first block, for pivots that children delayed */
    int32_t block_columns, block_rows; /* the number of fully summed blocks, and of all blocks */
};

/* A block size of at most `most` that cuts `total` into nearly equal blocks. A size above 48 is
 * rounded up to a multiple of 24, where `most` allows, to make whole register blocks for the
 * kernels. */
static inline int32_t even_block(int32_t total, int32_t most)
{
    const int32_t size = total > 0 ? pieces(total, pieces(total, most)) : 1;
    return size > 48 ? (int32_t)min64(most, round_up(size, 24)) : size;
}

/* The tiling of a front of order `rows` with `columns` fully summed columns. Fully summed blocks
 * have at most `widest` rows, and the others at most `tallest`. */
static inline struct tiling tiling_make(int32_t rows, int32_t columns, int32_t widest,
                                        int32_t tallest)
{
    struct tiling tiling = {.columns = columns,
                            .rows = rows,
                            .width = even_block(columns, widest),
                            .height = even_block(rows - columns, tallest)};
    tiling.block_columns = pieces(columns, tiling.width);
    tiling.block_rows = tiling.block_columns + pieces(rows - columns, tiling.height);
    return tiling;
}

/* The tiling with `lead` more columns before the others, all in its first block. */
static inline struct tiling tiling_widened(struct tiling tiling, int32_t lead)
{
    tiling.lead += lead;
    tiling.columns += lead;
    tiling.rows += lead;
    return tiling;
}

/* The rows of block i, which are also the columns of block column i. */
static inline struct range tiling_block(const struct tiling *tiling, int32_t i)
{
    if (i < tiling->block_columns) {
        const int32_t first = tiling->lead + i * tiling->width;
        return (struct range){i > 0 ? first : 0,
                              first + min32(tiling->width, tiling->columns - first)};
    }
    const int32_t first = tiling->columns + (i - tiling->block_columns) * tiling->height;
    return (struct range){first, first + min32(tiling->height, tiling->rows - first)};
}

/* The block that holds a row of the front. */
static inline int32_t tiling_block_of(const struct tiling *tiling, int32_t row)
{
    if (row < tiling->columns)
        return max32(0, row - tiling->lead) / tiling->width;
    return tiling->block_columns + (row - tiling->columns) / tiling->height;
}

/* `map` is an increasing map from another front's rows to this one's, and `left` is a nonempty
 * range of those rows. Returns the leading rows of `left` that land in one block, and sets `*block`
 * to it. */
static inline struct range tiling_next_block(const struct tiling *tiling, const int32_t *map,
                                             struct range left, int32_t *block)
{
    *block = tiling_block_of(tiling, map[left.first]);
    left.end = first_reaching(map, left, tiling_block(tiling, *block).end);
    return left;
}

/* The shape of a tile, with no memory yet. Its leading dimension is a multiple of 8, so that
 * columns of doubles start on cache lines. */
static inline struct tile tile_shape(struct range rows, struct range columns)
{
    return (struct tile){.rows = range_size(rows),
                         .columns = range_size(columns),
                         .ld = (int32_t)round_up(range_size(rows), 8),
                         .first_row = rows.first,
                         .first_column = columns.first};
}

static inline struct tile tiling_tile(const struct tiling *tiling, int32_t i, int32_t j)
{
    return tile_shape(tiling_block(tiling, i), tiling_block(tiling, j));
}

/* The entries that a tile takes in memory, padding included. */
static inline int64_t tile_entries(struct tile tile)
{
    return (int64_t)tile.ld * tile.columns;
}

#endif
