/* Tall dense matrices of a few columns. Every sum is taken in one fixed order. */
#ifndef SPICA_LIB_MATRIX_BLOCK_H
#define SPICA_LIB_MATRIX_BLOCK_H

#include "spica/spica.h"

/* Column-major, n by `count`, with the leading dimension ld. */
struct block {
    int64_t n, ld;
    int32_t count;
    double *a;
};

static inline double *block_column(const struct block *block, int32_t j)
{
    return block->a + j * block->ld;
}

/* A view of `count` columns, from column `first` on. */
static inline struct block block_columns(const struct block *block, int32_t first, int32_t count)
{
    return (struct block){block->n, block->ld, count, block_column(block, first)};
}

/* Makes a block of zeros. After a failure it is empty, and may still be freed. */
spica_status block_create(struct block *block, int64_t n, int32_t count);
void block_free(struct block *block);

void block_copy(const struct block *from, const struct block *to);

/* Fills it with numbers of mean 0 and variance 1 that depend on the seed alone. */
void block_randomize(const struct block *block, uint64_t seed);

/* B = diag(d) B. */
void block_scale_rows(const struct block *block, const double *d);

/* The root mean square of the columns' lengths; NaN if an entry is. */
double block_typical_length(const struct block *block);

/* x -= Q Q^T x, for Q with orthonormal or zero columns. */
void block_project(const struct block *q, double *x);

/* Gram-Schmidt, repeated where it cancels. A column that depends on those before it may become
 * zero. Columns with no rows in common are not mixed. */
void block_orthonormalize(const struct block *block);

/* Chooses rows in which the block is well conditioned, by Gaussian elimination with partial
 * pivoting, which overwrites it. Writes one row for each independent column, and returns their
 * number. */
int32_t block_pivot_rows(const struct block *block, int32_t *rows);

#endif
