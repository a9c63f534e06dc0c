/* The `update` kernel: C -= A D B^T on and below the diagonal, as base/update.h defines it.
 *
 * A and B D are packed into slivers (pack.h) and blocked for the caches, as in Goto and van de
 * Geijn, "Anatomy of high-performance matrix multiplication" (2008). Each register block of the
 * product is scattered into C as soon as it is computed. Long inner products are cut into the
 * chains of base/blocking.h. */
#include "base/blocking.h"
#include "base/index_map.h"
#include "kernels/cpu/vector/block.h"
#include "kernels/cpu/vector/pack.h"
#include "kernels/cpu/vector/scatter.h"

/* The most rows of A and of B that are packed at once. They keep A in the level-2 cache and B in
 * level 3, and do not affect the result. */
enum { A_ROWS = 120, B_ROWS = 768 };
_Static_assert((A_ROWS + B_ROWS) * (DEPTH + 2) <= KERNEL_SCRATCH,
               "both operands fit in the scratch");
_Static_assert(A_ROWS % BLOCK_ROWS == 0 && B_ROWS % STRIP == 0, "only the last sliver is ragged");

/* An update is not packed if A has at most UNPACKED_DEPTH columns, and rows * (columns + 2) is at
 * most UNPACKED_SIZE. The 2 stands for reading and writing each entry of C. */
enum { UNPACKED_DEPTH = 16, UNPACKED_SIZE = 80 };

/* Packed operands, and the tile that takes their product. */
struct product {
    const scalar *a, *b;
    struct range rows, columns; /* of the product: the packed rows of A, and those of B */
    int32_t depth;              /* the packed columns of both */
    const struct tile *c;
    const int32_t *map; /* from the product's rows and columns to C's, or null for the identity */
    bool overwrite;     /* whether the product replaces C's entries */
};

/* Where one register block goes. */
struct landing {
    scalar *column[STRIP]; /* the columns of C's tile */
    struct range rows, columns;
    int32_t row;     /* the row of C's tile that takes the block's first row */
    bool contiguous; /* whether the block's rows land in consecutive rows of C */
};

/* Adds `count` consecutive entries to `to`, or overwrites it with them. */
INLINE void store_run(scalar *to, const scalar *from, int32_t count, bool overwrite)
{
    for (int32_t i = 0; i < count; i += LANES) {
        vec value = vec_load(from + i);
        if (!overwrite)
            value = vec_add(vec_load_upto(to + i, count - i), value);
        vec_store_upto(to + i, value, count - i);
    }
}

/* Adds a register block, copied to `block`, into C when it is partly filled, is scattered or
 * crosses the diagonal. */
static void store_slowly(const struct product *product, const struct landing *at,
                         const scalar *block)
{
    for (int32_t j = 0; j < range_size(at->columns); j++) {
        const int32_t skipped = max32(0, at->columns.first + j - at->rows.first);
        const int32_t count = range_size(at->rows) - skipped;
        const scalar *from = block + j * BLOCK_ROWS + skipped;
        if (count <= 0)
            return;
        if (at->contiguous)
            store_run(at->column[j] + at->row + skipped, from, count, product->overwrite);
        else
            scatter_add(at->column[j], product->map + at->rows.first + skipped,
                        product->c->first_row, from, count);
    }
}

/* Computes one register block of -A B^T from two slivers, and adds it into C. */
INLINE void multiply_block(int vectors, const struct product *product, const struct landing *at,
                           const scalar *a, const scalar *b)
{
    struct block c;
    FOR_UNROLLED (j, STRIP) {
        FOR_UNROLLED (v, vectors) {
            c.column[j][v] = vec_all(0);
            __builtin_prefetch(at->column[j] + at->row + v * LANES, 1);
        }
        __builtin_prefetch(at->column[j] + at->row + vectors * LANES - 1, 1);
    }
    block_subtract(&c, vectors, a, b, product->depth);

    const bool whole = at->contiguous && range_size(at->rows) == vectors * LANES &&
                       range_size(at->columns) == STRIP && at->rows.first >= at->columns.end - 1;
    if (!whole) {
        /* With room for store_run() to read a whole vector at any entry. */
        _Alignas(64) scalar spilled[STRIP * BLOCK_ROWS + LANES];
        FOR_UNROLLED (j, STRIP)
            FOR_UNROLLED (v, VECTORS)
                vec_store(spilled + j * BLOCK_ROWS + v * LANES,
                          v < vectors ? c.column[j][v] : vec_all(0));
        vec_store(spilled + STRIP * BLOCK_ROWS, vec_all(0));
        store_slowly(product, at, spilled);
    } else if (product->overwrite) {
        FOR_UNROLLED (j, STRIP)
            FOR_UNROLLED (v, vectors)
                vec_store(at->column[j] + at->row + v * LANES, c.column[j][v]);
    } else {
        FOR_UNROLLED (j, STRIP) {
            scalar *to = at->column[j] + at->row;
            FOR_UNROLLED (v, vectors)
                vec_store(to + v * LANES, vec_add(vec_load(to + v * LANES), c.column[j][v]));
        }
    }
}

/* Multiplies the sliver of B that starts at row j, and stays in the level-1 cache, by every sliver
 * of A that reaches the diagonal or lies below it. */
static __attribute__((noinline)) void multiply_strip(const struct product *product, int32_t j)
{
    const struct tile *c = product->c;
    const struct range rows = product->rows;
    const scalar *b = product->b + (int64_t)(j - product->columns.first) * product->depth;
    struct landing at;
    at.columns = (struct range){j, min32(j + STRIP, product->columns.end)};
    FOR_UNROLLED (s, STRIP) {
        const int32_t column = mapped(product->map, min32(j + s, at.columns.end - 1));
        at.column[s] = tile_column(c, column - c->first_column);
    }
    const int32_t above = max32(0, j - rows.first) / BLOCK_ROWS * BLOCK_ROWS;
    for (int32_t i = rows.first + above; i < rows.end; i += BLOCK_ROWS) {
        at.rows = (struct range){i, min32(i + BLOCK_ROWS, rows.end)};
        const int32_t first = mapped(product->map, i);
        at.row = first - c->first_row;
        at.contiguous = mapped(product->map, at.rows.end - 1) - first == range_size(at.rows) - 1;
        const scalar *a = product->a + (int64_t)(i - rows.first) * product->depth;
        WITH_VECTORS(range_size(at.rows), multiply_block, product, &at, a, b);
    }
}

/* B = B D, on the packed slivers. Each entry gets the bits that times_d() gives it. */
static void scale_by_d(const struct slivers *b, const scalar *d)
{
    for (int64_t i = 0; i < b->rows; i += STRIP) {
        for (int64_t k = 0; k < b->depth; k += pivot_size(d, k)) {
            FOR_UNROLLED (v, STRIP / LANES) {
                scalar *at = b->a + i * b->depth + k * STRIP + v * LANES;
                const vec x = vec_load(at);
                vec scaled = vec_mul(x, vec_all(d[2 * k]));
                if (pivot_size(d, k) == 2) {
                    const vec y = vec_load(at + STRIP);
                    const vec off = vec_all(d[2 * k + 1]);
                    scaled = vec_add(scaled, vec_mul(y, off));
                    vec_store(at + STRIP,
                              vec_add(vec_mul(y, vec_all(d[2 * k + 2])), vec_mul(x, off)));
                }
                vec_store(at, scaled);
            }
        }
    }
}

/* The part of the update that comes from the rows `columns` of B, which are columns of the product,
 * and the columns `chain` of both A and B. */
static void multiply(const struct update *update, struct range columns, struct range chain,
                     scalar *scratch)
{
    const int32_t depth = range_size(chain);
    scalar *packed_a = scratch + round_up(round_up(range_size(columns), STRIP) * depth, 8);
    const struct slivers b = {scratch, range_size(columns), depth, STRIP, STRIP};
    pack(&b, (struct span){update->b.tile, columns}, chain.first);
    if (update->d)
        scale_by_d(&b, update->d + 2 * (int64_t)chain.first);

    struct product product = {.a = packed_a,
                              .b = scratch,
                              .columns = columns,
                              .depth = depth,
                              .c = update->c,
                              .map = update->map,
                              .overwrite = update->overwrite && chain.first == 0};
    struct range left = {max32(update->a.rows.first, columns.first), update->a.rows.end};
    while (left.first < left.end) {
        while (mapped(update->map, left.first) >= tile_rows(product.c).end)
            product.c++;
        product.rows = landing_in(update->map, left, tile_rows(product.c));
        product.rows.end = min32(product.rows.end, product.rows.first + A_ROWS);
        const struct slivers a = {packed_a, range_size(product.rows), depth, BLOCK_ROWS, LANES};
        pack(&a, (struct span){update->a.tile, product.rows}, chain.first);
        for (int32_t j = columns.first; j < min32(columns.end, product.rows.end); j += STRIP)
            multiply_strip(&product, j);
        left.first = product.rows.end;
    }
}

/* Subtracts A times the vector `factor` from some rows of one column of C, reading A in place. */
INLINE void subtract_unpacked(int vectors, const struct tile *a, const scalar *factor, scalar *to,
                              bool overwrite)
{
    vec sum[VECTORS];
    const int32_t last = a->rows - (vectors - 1) * LANES;
    FOR_UNROLLED (v, vectors)
        sum[v] = vec_all(0);
    for (int64_t k = 0; k < a->columns; k++)
        FOR_UNROLLED (v, vectors)
            sum[v] = vec_fnma(
                vec_load_upto(a->a + k * a->ld + v * LANES, v + 1 < vectors ? LANES : last),
                vec_all(factor[k]), sum[v]);
    FOR_UNROLLED (v, vectors) {
        const int32_t count = v + 1 < vectors ? LANES : last;
        vec_store_upto(to + v * LANES,
                       overwrite ? sum[v] : vec_add(vec_load_upto(to + v * LANES, count), sum[v]),
                       count);
    }
}

/* An update within one front that is too small to repay packing. It gives the same bits. */
static void update_unpacked(const struct update *update)
{
    const struct tile *a = update->a.tile, *b = update->b.tile, *c = update->c;
    const struct range rows = update->a.rows;
    for (int32_t j = update->b.rows.first; j < update->b.rows.end; j++) {
        const scalar *row = b->a + (j - b->first_row);
        scalar factor[UNPACKED_DEPTH];
        for (int64_t k = 0; k < a->columns; k++)
            factor[k] = update->d ? times_d(row, b->ld, update->d, k) : row[k * b->ld];
        scalar *column = tile_column(c, j - c->first_column);
        for (int32_t i = max32(j, rows.first); i < rows.end; i += BLOCK_ROWS) {
            const struct tile part =
                tile_block(a, i - a->first_row, 0, min32(BLOCK_ROWS, rows.end - i), a->columns);
            WITH_VECTORS(part.rows, subtract_unpacked, &part, factor, column + (i - c->first_row),
                         update->overwrite);
        }
    }
}

/* Whether update_unpacked() applies: the update is small, has no map, and each operand lies in one
 * tile. */
static bool is_tiny(const struct update *update)
{
    const int32_t depth = update->a.tile->columns, end = update->a.rows.end;
    return !update->map && depth > 0 && depth <= UNPACKED_DEPTH &&
           range_size(update->a.rows) * (int64_t)(depth + 2) <= UNPACKED_SIZE &&
           end <= tile_rows(update->a.tile).end && end <= tile_rows(update->c).end &&
           update->b.rows.end <= tile_rows(update->b.tile).end;
}

void update_kernel(const struct update *update, scalar *scratch)
{
    if (is_tiny(update)) {
        update_unpacked(update);
        return;
    }
    const int32_t depth = update->a.tile->columns;
    const int32_t chains = pieces(depth, DEPTH);
    const struct range all = update->b.rows;
    for (int32_t j = all.first; j < all.end; j += B_ROWS) {
        const struct range columns = {j, min32(j + B_ROWS, all.end)};
        struct range chain = {0, 0};
        for (int32_t left = chains; left > 0; left--) {
            chain = (struct range){chain.end, chain_end(chain.end, depth, left)};
            if (update->d)
                chain.end += pivot_size(update->d, chain.end - 1) - 1; /* keeps a pair whole */
            multiply(update, columns, chain, scratch);
        }
    }
}
