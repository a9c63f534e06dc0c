/* Tall dense matrices of a few columns, such as a basis of a null space. Every sum is taken in one
 * fixed order, so the results are reproducible. */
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

/* Allocates an n by `count` block of zeros, which the caller releases with block_free(). After a
 * failure the block has no columns, and may still be freed. */
spica_status block_create(struct block *block, int64_t n, int32_t count);
void block_free(struct block *block);

/* Copies the entries of `from` into `to`, which must be at least as large and not overlap it. */
void block_copy(const struct block *from, const struct block *to);

/* Fills the block with uniform pseudo-random numbers of mean 0 and variance 1. Each depends only on
 * the seed, its row and its column. */
void block_randomize(const struct block *block, uint64_t seed);

/* B = diag(d) B. */
void block_scale_rows(const struct block *block, const double *d);

/* The root mean square of the columns' 2-norms. It is NaN if an entry is, or if there is no
 * column. */
double block_typical_length(const struct block *block);

/* x -= Q Q^T x, for Q with orthonormal or zero columns. */
void block_project(const struct block *q, double *x);

/* Orthonormalizes the columns in place, by modified Gram-Schmidt with reorthogonalization. A column
 * that depends on those before it may become zero. Columns with no nonzero rows in common are not
 * mixed. */
void block_orthonormalize(const struct block *block);

/* The step of block_orthonormalize() for column j. The columns before it must be orthonormal. */
void block_orthonormalize_column(const struct block *block, int32_t j);

/* Chooses rows in which the block is well conditioned, by Gaussian elimination with partial
 * pivoting, which overwrites the block. Each column gives one pivot row, unless the elimination
 * leaves it exactly zero or with a NaN. Writes these to `rows`, which has room for `count`, and
 * returns their number. */
int32_t block_pivot_rows(const struct block *block, int32_t *rows);

#endif
