/* The `factorize` and `solve` kernels: dense Cholesky, A = L L^T, and the triangular solve
 * B = B L^-T. Both are right-looking over panels (base/blocking.h). Within a panel, both move a
 * register block (block.h) from left to right along its rows, and compute
 *
 * l(i,j) = (a(i,j) - l(i,0) l(j,0) - l(i,1) l(j,1) - ...) * (1 / l(j,j)). */
#include "base/blocking.h"
#include "kernels/cpu/vector/block.h"

#include <math.h>

/* The scratch begins with a panel's triangle in packed form: each strip of STRIP rows up to its
 * diagonal block, column by column, with reciprocals on the diagonal. The rows being solved are
 * packed after it. */
enum { TRIANGLE_SIZE = (PANEL + STRIP) * (PANEL + 2 * STRIP) / 2 };
_Static_assert(TRIANGLE_SIZE + BLOCK_ROWS * (PANEL + STRIP) <= KERNEL_SCRATCH, "a panel fits");

/* Where the strip that begins at `first_row` starts in the packed triangle. */
static int64_t strip_offset(int32_t first_row)
{
    return (int64_t)first_row * (first_row + STRIP) / 2;
}

/* Loads STRIP columns of `a`, from column j on, with zeros beyond the tile's edges. */
INLINE void block_load(struct block *c, int vectors, const struct tile *a, int32_t j)
{
    FOR_UNROLLED (s, STRIP) {
        const bool inside = j + s < a->columns;
        const scalar *from = a->a + (int64_t)(inside ? j + s : j) * a->ld;
        FOR_UNROLLED (v, vectors) {
            const int32_t count = v + 1 < vectors ? LANES : a->rows - v * LANES;
            c->column[s][v] = inside ? vec_load_upto(from + v * LANES, count) : vec_all(0);
        }
    }
}

/* B = B L^-T for one block of rows and the packed `triangle` of L. The result is also left packed
 * in `solved`. */
INLINE void solve_block(int vectors, const struct tile *b, const scalar *triangle, real negligible,
                        scalar *solved)
{
    /* Read anew for each column. Kept in a register, it would push one of AVX2's sums out to
     * memory. */
    const volatile real least = negligible;
    const int32_t height = vectors * LANES;
    for (int32_t j = 0; j < b->columns; j += STRIP) {
        const scalar *strip = triangle + strip_offset(j);
        const scalar *diagonal = strip + j * STRIP;
        struct block c;
        block_load(&c, vectors, b, j);
        FOR_UNROLLED (s, STRIP)
            FOR_UNROLLED (v, vectors)
                __builtin_prefetch(b->a + (int64_t)(j + s) * b->ld + height + v * LANES, 1);
        block_subtract(&c, vectors, solved, strip, j);
        FOR_UNROLLED (s, STRIP) {
            if (j + s >= b->columns)
                break;
            scalar *to = b->a + (int64_t)(j + s) * b->ld;
            FOR_UNROLLED (v, vectors) {
                vec x = c.column[s][v];
                FOR_UNROLLED (k, s)
                    x = vec_fnma(c.column[k][v], vec_all(diagonal[k * STRIP + s]), x);
                c.column[s][v] = x =
                    vec_drop_below(vec_mul(x, vec_all(diagonal[s * STRIP + s])), vec_all(least));
                vec_store(solved + (j + s) * height + v * LANES, x);
                vec_store_upto(to + v * LANES, x, v + 1 < vectors ? LANES : b->rows - v * LANES);
            }
        }
    }
}

/* B = B L^-T for any number of rows. `solved` is workspace for one block of them. */
static void solve_rows(const struct tile *b, const scalar *triangle, real negligible,
                       scalar *solved)
{
    for (int32_t i = 0; i < b->rows; i += BLOCK_ROWS) {
        const struct tile rows = tile_block(b, i, 0, min32(BLOCK_ROWS, b->rows - i), b->columns);
        WITH_VECTORS(rows.rows, solve_block, &rows, triangle, negligible, solved);
    }
}

/* Copies rows of at most one strip into the packed order, as far as the tile's last column. */
static void pack_strip(const struct tile *rows, scalar *strip)
{
    for (int64_t k = 0; k < rows->columns; k++)
        FOR_UNROLLED (v, STRIP / LANES)
            vec_store(strip + k * STRIP + v * LANES,
                      vec_load_upto(rows->a + k * rows->ld + min32(v * LANES, rows->rows),
                                    rows->rows - v * LANES));
}

/* Factors the diagonal block `a` of a strip whose `depth` earlier columns are solved and packed.
 * Returns the number of positive pivots. */
static int32_t factorize_corner(const struct tile *a, scalar *strip, int32_t depth, real negligible)
{
    scalar *d = strip + depth * STRIP;
    struct block c;
    FOR_UNROLLED (s, STRIP) {
        const int32_t count = s < a->columns ? a->rows : 0;
        const scalar *from = a->a + (count > 0 ? (int64_t)s * a->ld : 0);
        FOR_UNROLLED (v, STRIP / LANES)
            c.column[s][v] = vec_load_upto(from + min32(v * LANES, count), count - v * LANES);
    }
    block_subtract(&c, STRIP / LANES, strip, strip, depth);
    FOR_UNROLLED (s, STRIP)
        FOR_UNROLLED (v, STRIP / LANES)
            vec_store(d + s * STRIP + v * LANES, c.column[s][v]);

    for (int32_t j = 0; j < a->columns; j++) {
        scalar *column = d + j * STRIP;
        scalar *l = a->a + (int64_t)j * a->ld;
        if (!(column[j] > 0))
            return j;
        l[j] = sqrt(column[j]);
        column[j] = 1 / l[j];
        for (int32_t i = j + 1; i < a->rows; i++) {
            const scalar entry = column[i] * column[j];
            l[i] = column[i] = fabs(entry) < negligible ? 0 : entry;
            for (int32_t k = j + 1; k <= i; k++)
                d[k * STRIP + i] = fma(-column[i], column[k], d[k * STRIP + i]);
        }
    }
    return a->columns;
}

/* Up-looking Cholesky of a panel's diagonal block, which is left packed in `triangle` too. */
static int32_t factorize_triangle(const struct tile *a, real negligible, scalar *triangle)
{
    for (int32_t i = 0; i < a->columns; i += STRIP) {
        const int32_t rows = min32(STRIP, a->columns - i);
        const struct tile left = tile_block(a, i, 0, rows, i);
        const struct tile corner = tile_block(a, i, i, rows, rows);
        scalar *strip = triangle + strip_offset(i);
        if (rows > STRIP - LANES) {
            solve_block(STRIP / LANES, &left, triangle, negligible, strip);
        } else {
            solve_rows(&left, triangle, negligible, triangle + TRIANGLE_SIZE);
            pack_strip(&left, strip);
        }
        const int32_t done = factorize_corner(&corner, strip, i, negligible);
        if (done < rows)
            return i + done;
    }
    return a->columns;
}

/* Packs the triangle of an L that is already factored. */
static void pack_triangle(const struct tile *l, scalar *triangle)
{
    for (int32_t i = 0; i < l->columns; i += STRIP) {
        const int32_t rows = min32(STRIP, l->columns - i);
        const struct tile part = tile_block(l, i, 0, rows, i + rows);
        scalar *strip = triangle + strip_offset(i);
        pack_strip(&part, strip);
        for (int32_t s = 0; s < rows; s++)
            strip[(i + s) * STRIP + s] = 1 / strip[(i + s) * STRIP + s];
    }
}

/* C -= A B^T, for blocks whose rows and columns are numbered in one front. */
static void subtract(struct tile a, struct tile b, struct tile c, scalar *scratch)
{
    update_kernel(&(struct update){.a = tile_span(&a), .b = tile_span(&b), .c = &c}, scratch);
}

int32_t factorize_kernel(const struct tile *a, real negligible, scalar *scratch)
{
    struct tile rest = *a;
    rest.first_row = rest.first_column = 0;
    while (rest.columns > 0) {
        const int32_t width = panel_width(rest.columns);
        const struct tile diagonal = tile_block(&rest, 0, 0, width, width);
        const struct tile below = tile_block(&rest, width, 0, rest.rows - width, width);
        const int32_t done = factorize_triangle(&diagonal, negligible, scratch);
        if (done < width)
            return rest.first_column + done;
        solve_rows(&below, scratch, negligible, scratch + TRIANGLE_SIZE);
        if (width == rest.columns)
            break;
        rest = tile_block(&rest, width, width, below.rows, rest.columns - width);
        subtract(below, tile_block(&below, 0, 0, rest.columns, width), rest, scratch);
    }
    return a->columns;
}

void solve_kernel(const struct tile *l, const struct tile *b, real negligible, scalar *scratch)
{
    /* Number B's rows as if it lay right below L. */
    const int32_t n = b->columns;
    struct tile top = *l;
    struct tile bottom = *b;
    top.first_row = top.first_column = bottom.first_column = 0;
    bottom.first_row = n;
    for (int32_t j = 0, width = 0; j < n; j += width) {
        width = panel_width(n - j);
        const struct tile diagonal = tile_block(&top, j, j, width, width);
        const struct tile panel = tile_block(&bottom, 0, j, b->rows, width);
        pack_triangle(&diagonal, scratch);
        solve_rows(&panel, scratch, negligible, scratch + TRIANGLE_SIZE);
        const int32_t next = j + width;
        if (next < n)
            subtract(panel, tile_block(&top, next, j, n - next, width),
                     tile_block(&bottom, 0, next, b->rows, n - next), scratch);
    }
}
