/* Operations on a tall dense matrix B, among them the Q of B = Q R by Gram-Schmidt and the pivot
 * rows of P B = L U by Gaussian elimination. */
#include "lib/matrix/block.h"

#include "base/hash.h"
#include "base/memory.h"
#include "lib/matrix/vectors.h"

#include <math.h>
#include <string.h>

/* Each pass of Gram-Schmidt shrinks a column's components along the earlier columns by about the
 * unit roundoff. This many passes cover the whole range that the scale factors of rows can have. */
enum { MOST_PASSES = 30 };

spica_status block_create(struct block *block, int64_t n, int32_t count)
{
    double *a = allocate_zeroed(n * count, sizeof *a);
    *block = (struct block){n, n, a ? count : 0, a};
    return a ? SPICA_OK : SPICA_ERROR_MEMORY;
}

void block_free(struct block *block)
{
    free(block->a);
    *block = (struct block){0};
}

void block_copy(const struct block *from, const struct block *to)
{
    for (int32_t j = 0; j < from->count; j++)
        memcpy(block_column(to, j), block_column(from, j), from->n * sizeof *from->a);
}

void block_randomize(const struct block *block, uint64_t seed)
{
    const double root_of_3 = 1.7320508075688772;
    for (int32_t j = 0; j < block->count; j++) {
        const uint64_t stream = hash_word(hash_word(1, seed), j);
        double *x = block_column(block, j);
        for (int64_t i = 0; i < block->n; i++)
            x[i] = (double)(int64_t)hash_word(hash_word(stream, i), 0) * (root_of_3 * 0x1p-63);
    }
}

void block_scale_rows(const struct block *block, const double *d)
{
    for (int32_t j = 0; j < block->count; j++) {
        double *x = block_column(block, j);
        for (int64_t i = 0; i < block->n; i++)
            x[i] *= d[i];
    }
}

double block_typical_length(const struct block *block)
{
    double sum = 0;
    for (int32_t j = 0; j < block->count; j++)
        sum += dot(block_column(block, j), block_column(block, j), block->n);
    return sqrt(sum / block->count);
}

void block_project(const struct block *q, double *x)
{
    for (int32_t j = 0; j < q->count; j++) {
        const double component = dot(block_column(q, j), x, q->n);
        if (component != 0)
            add_multiple(x, -component, block_column(q, j), q->n);
    }
}

void block_orthonormalize_column(const struct block *block, int32_t j)
{
    const struct block before = block_columns(block, 0, j);
    double *x = block_column(block, j);
    double length = normalize(x, block->n);
    for (int pass = 0; j > 0 && pass < MOST_PASSES && length > 0; pass++) {
        block_project(&before, x);
        length = normalize(x, block->n);
        if (length > 0.5) /* the norm was 1, so little has cancelled */
            break;
    }
}

void block_orthonormalize(const struct block *block)
{
    for (int32_t j = 0; j < block->count; j++)
        block_orthonormalize_column(block, j);
}

int32_t block_pivot_rows(const struct block *block, int32_t *rows)
{
    int32_t found = 0;
    for (int32_t j = 0; j < block->count; j++) {
        const double *x = block_column(block, j);
        const double largest = largest_magnitude(x, block->n);
        if (!(largest > 0))
            continue;
        int32_t row = 0;
        while (fabs(x[row]) != largest)
            row++;
        rows[found++] = row;
        for (int32_t k = j + 1; k < block->count; k++) {
            double *y = block_column(block, k);
            if (y[row] != 0)
                add_multiple(y, -y[row] / x[row], x, block->n);
            y[row] = 0;
        }
    }
    return found;
}
