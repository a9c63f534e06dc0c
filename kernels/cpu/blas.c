/* The kernel set `blas`, on OpenBLAS: the reference for Spica's own kernels, and the choice on a
 * processor without fused multiply-add. The kernels that BLAS has no routine for are those of the
 * portable set. kernels.h has the contracts. */
#include "base/index_map.h"
#include "base/numbers.h"
#include "kernels/cpu/openblas.h"
#include "kernels/cpu/sets.h"

/* An update is formed in the scratch, in squares of this order, and then scattered. */
enum { SQUARE = 384, DEPTH = 256 };
_Static_assert((SQUARE + DEPTH) * SQUARE <= KERNEL_SCRATCH, "a square and a piece of B D fit");

/* B = B op(L)^-1, for B of `rows` rows and the triangle at the top of `l`. */
static void divide_right(const struct tile *l, int op, scalar *b, int32_t rows, int32_t ld)
{
    if (rows > 0 && l->columns > 0)
        openblas.dtrsm(BLAS_COLUMN_MAJOR, BLAS_RIGHT, BLAS_LOWER, op, BLAS_NON_UNIT, rows,
                       l->columns, 1, l->a, l->ld, b, ld);
}

static void solve(const struct tile *l, const struct tile *b, real negligible, scalar *scratch)
{
    (void)scratch;
    divide_right(l, BLAS_TRANSPOSED, b->a, b->rows, b->ld);
    for (int32_t j = 0; negligible > 0 && j < b->columns; j++)
        for (scalar *x = tile_column(b, j); x < tile_column(b, j) + b->rows; x++)
            *x = fabs(*x) < negligible ? 0 : *x;
}

static int32_t factorize(const struct tile *a, real negligible, scalar *scratch)
{
    int info = 0;
    openblas.dpotrf("L", &a->columns, a->a, &a->ld, &info, 1);
    const int32_t done = info > 0 ? info - 1 : a->columns;
    /* OpenBLAS lets a NaN pass for a positive pivot. */
    for (int32_t j = 0; j < done; j++)
        if (!(tile_column(a, j)[j] > 0))
            return j;
    const struct tile below = tile_block(a, a->columns, 0, a->rows - a->columns, a->columns);
    if (done == a->columns)
        solve(a, &below, negligible, scratch);
    return done;
}

/* The span's rows from `row` on that lie in one tile, but at most SQUARE of them. */
static struct tile rows_from(struct span span, int32_t row)
{
    const struct tile *tile = span.tile;
    while (row >= tile_rows(tile).end)
        tile++;
    const int32_t rows = min32(SQUARE, min32(span.rows.end, tile_rows(tile).end) - row);
    return tile_block(tile, row - tile->first_row, 0, rows, tile->columns);
}

/* Subtracts the part of `product` on and below the diagonal from C, through the update's map. */
static void scatter(const struct update *update, const struct tile *product)
{
    for (int32_t j = product->first_column; j < tile_columns(product).end; j++) {
        const scalar *from = tile_column(product, j - product->first_column);
        const struct tile *c = update->c;
        for (int32_t i = max32(j, product->first_row); i < tile_rows(product).end; i++) {
            const int32_t row = mapped(update->map, i);
            while (row >= tile_rows(c).end)
                c++;
            scalar *to = tile_column(c, mapped(update->map, j) - c->first_column);
            to += row - c->first_row;
            *to = (update->overwrite ? 0 : *to) - from[i - product->first_row];
        }
    }
}

/* Sets `product`, the start of the scratch, to A D B^T. B D is formed further on in the scratch,
 * DEPTH columns at a time. */
static void multiply(const struct tile *a, const scalar *d, const struct tile *b, scalar *product)
{
    scalar *scaled = product + SQUARE * SQUARE;
    for (int32_t k = 0; k < a->columns; k += DEPTH) {
        const int32_t depth = min32(DEPTH, a->columns - k);
        for (int32_t c = 0; d && c < depth; c++)
            for (int32_t j = 0; j < b->rows; j++)
                scaled[c * b->rows + j] = times_d(b->a + j, b->ld, d, k + c);
        openblas.dgemm(BLAS_COLUMN_MAJOR, BLAS_PLAIN, BLAS_TRANSPOSED, a->rows, b->rows, depth, 1,
                       tile_column(a, k), a->ld, d ? scaled : tile_column(b, k),
                       d ? b->rows : b->ld, k > 0, product, a->rows);
    }
}

static void update(const struct update *update, scalar *scratch)
{
    for (int32_t j = update->b.rows.first; j < update->b.rows.end;) {
        const struct tile b = rows_from(update->b, j);
        for (int32_t i = max32(j, update->a.rows.first); i < update->a.rows.end;) {
            const struct tile a = rows_from(update->a, i);
            const struct tile product = {{scratch}, a.rows, b.rows, a.rows, i, j};
            multiply(&a, update->d, &b, scratch);
            scatter(update, &product);
            i += a.rows;
        }
        j += b.rows;
    }
}

static void assemble(const struct tile *from, const int32_t *map, const struct tile *to)
{
    portable_kernels.assemble(from, map, to);
}

static void accumulate(const struct tile *from, const int32_t *map, const struct tile *to,
                       const struct extension *sum)
{
    portable_kernels.accumulate(from, map, to, sum);
}

static void eliminate(const struct kernels *kernels, const struct elimination_block *block,
                      struct pivots *pivots, scalar *scratch)
{
    portable_kernels.eliminate(kernels, block, pivots, scratch);
}

static void divide(const struct tile *b, const scalar *d, real small, real negligible,
                   real *largest)
{
    portable_kernels.divide(b, d, small, negligible, largest);
}

/* Interleaved right-hand sides are X^T, column-major, so L multiplies from the right. */
static void forward_update(const struct tile *l, const scalar *x, scalar *y, int32_t width)
{
    if (l->rows > 0 && l->columns > 0)
        openblas.dgemm(BLAS_COLUMN_MAJOR, BLAS_PLAIN, BLAS_TRANSPOSED, width, l->rows, l->columns,
                       -1, x, width, l->a, l->ld, 1, y, width);
}

static void backward_update(const struct tile *l, const scalar *x, scalar *y, int32_t width)
{
    if (l->rows > 0 && l->columns > 0)
        openblas.dgemm(BLAS_COLUMN_MAJOR, BLAS_PLAIN, BLAS_PLAIN, width, l->columns, l->rows, -1, x,
                       width, l->a, l->ld, 1, y, width);
}

static void forward(const struct tile *l, scalar *x, int32_t width)
{
    const struct tile below = tile_block(l, l->columns, 0, l->rows - l->columns, l->columns);
    divide_right(l, BLAS_TRANSPOSED, x, width, width);
    forward_update(&below, x, x + (int64_t)l->columns * width, width);
}

static void backward(const struct tile *l, scalar *x, int32_t width)
{
    const struct tile below = tile_block(l, l->columns, 0, l->rows - l->columns, l->columns);
    backward_update(&below, x + (int64_t)l->columns * width, x, width);
    divide_right(l, BLAS_PLAIN, x, width, width);
}

static void residual(const struct symmetric *a, const double *x, double *r, double *terms,
                     double *spare)
{
    portable_kernels.residual(a, x, r, terms, spare);
}

const struct kernels blas_kernels = {
    .name = "blas",
    .lanes = 1,
    .factorize = factorize,
    .solve = solve,
    .update = update,
    .assemble = assemble,
    .accumulate = accumulate,
    .eliminate = eliminate,
    .divide = divide,
    .forward = forward,
    .backward = backward,
    .forward_update = forward_update,
    .backward_update = backward_update,
    .residual = residual,
};
