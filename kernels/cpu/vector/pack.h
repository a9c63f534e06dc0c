/* Packing: copies an operand of an update into the order in which the micro-kernel of block.h reads
 * it. */
#ifndef SPICA_KERNELS_CPU_VECTOR_PACK_H
#define SPICA_KERNELS_CPU_VECTOR_PACK_H

#include "kernels/cpu/vector/vector.h"

/* Columns are taken in groups, so that reads run down a few columns at once, which the hardware
 * prefetches, and writes fill whole cache lines. */
enum { PACK_GROUP = 8 };

/* A matrix of `rows` by `depth`, cut into slivers of `height` rows that are stored one after
 * another, column by column. The last is padded with zeros to a multiple of `unit` rows. */
struct slivers {
    scalar *a;
    int32_t rows, depth;
    int32_t height, unit;
};

/* The height, with its padding, of the sliver that starts at `first_row`. */
INLINE int32_t sliver_height(const struct slivers *slivers, int32_t first_row)
{
    return min32(slivers->height, (int32_t)round_up(slivers->rows - first_row, slivers->unit));
}

/* Packs rows that fill whole slivers, starting at row `at` of the packed matrix. */
INLINE void pack_whole(const struct slivers *to, int32_t at, const struct tile *from)
{
    const int64_t ld = from->ld;
    for (int32_t k0 = 0; k0 < to->depth; k0 += PACK_GROUP) {
        const int32_t group = min32(PACK_GROUP, to->depth - k0);
        for (int32_t i = 0; i < from->rows; i += to->height) {
            const scalar *in = from->a + k0 * ld + i;
            scalar *out = to->a + (int64_t)(at + i) * to->depth + k0 * to->height;
            for (int32_t k = 0; k < group; k++, in += ld, out += to->height) {
                FOR_UNROLLED (v, to->height / LANES) {
                    if (v * LANES % 8 == 0)
                        __builtin_prefetch(in + PACK_GROUP * ld + v * LANES);
                    vec_store(out + v * LANES, vec_load(in + v * LANES));
                }
            }
        }
    }
}

/* Packs rows that start a sliver but do not fill it. The rest of the sliver becomes zero. */
INLINE void pack_top(const struct slivers *to, int32_t at, const struct tile *from)
{
    const int32_t height = sliver_height(to, at);
    scalar *out = to->a + (int64_t)at * to->depth;
    for (int32_t i = 0; i < height; i += LANES) {
        const scalar *in = from->a + min32(i, from->rows);
        for (int64_t k = 0; k < to->depth; k++)
            vec_store(out + k * height + i, vec_load_upto(in + k * from->ld, from->rows - i));
    }
}

/* Packs rows that continue a sliver begun from the tile above. */
INLINE void pack_rest(const struct slivers *to, int32_t at, const struct tile *from)
{
    const int32_t inside = at % to->height;
    const int32_t height = sliver_height(to, at - inside);
    scalar *out = to->a + (int64_t)(at - inside) * to->depth + inside;
    for (int64_t k = 0; k < to->depth; k++)
        for (int32_t i = 0; i < from->rows; i += LANES)
            vec_store_upto(out + k * height + i,
                           vec_load_upto(from->a + k * from->ld + i, from->rows - i),
                           from->rows - i);
}

/* Packs the span's rows, in the to->depth columns that start at `first_column` of its tiles. */
INLINE void pack(const struct slivers *to, struct span from, int32_t first_column)
{
    const struct tile *tile = from.tile;
    for (int32_t at = 0; at < to->rows;) {
        const int32_t row = from.rows.first + at;
        while (row >= tile_rows(tile).end)
            tile++;
        const int32_t left = min32(from.rows.end, tile_rows(tile).end) - row;
        struct tile part = tile_block(tile, row - tile->first_row, first_column, left, to->depth);
        if (at % to->height != 0) {
            part.rows = min32(left, to->height - at % to->height);
            pack_rest(to, at, &part);
        } else if (left < to->height) {
            pack_top(to, at, &part);
        } else {
            part.rows -= left % to->height;
            pack_whole(to, at, &part);
        }
        at += part.rows;
    }
}

#endif
