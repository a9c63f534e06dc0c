/* The matrices that the readers and generators return. Unlike a spica_matrix, they own their
 * arrays. */
#ifndef SPICA_LIB_IO_SPARSE_H
#define SPICA_LIB_IO_SPARSE_H

#include "spica/spica.h"

#define MAX_ORDER (INT32_MAX - 1)

/* The lower triangle of a symmetric matrix, in compressed columns counted from 0. The rows of a
 * column ascend and are distinct. A value may be zero, and a diagonal entry may be missing. */
struct sparse {
    int32_t n;
    int base;       /* 0, unless sparse_count_from() has changed it */
    int64_t *start; /* n + 1 column offsets */
    int32_t *row;   /* start[n] */
    double *value;  /* start[n] */
};

/* A dense column-major matrix with no padding. Release `value` with free(). */
struct dense {
    int32_t rows;
    int32_t columns;
    double *value;
};

/* Allocates a matrix of order n with room for `entries` entries, and with `start` all zero. The
 * caller releases it with sparse_free(). On failure `a` is empty. */
spica_status sparse_create(int32_t n, int64_t entries, struct sparse *a);

/* Appends entry (i, j) to column j, which so far ends at start[j + 1], and advances that offset.
 * The arrays must have room for it. */
static inline void sparse_put(struct sparse *a, int32_t i, int32_t j, double value)
{
    const int64_t p = a->start[j + 1]++;
    a->row[p] = i;
    a->value[p] = value;
}

/* Frees the arrays and leaves `a` empty, so that it may be freed again. */
void sparse_free(struct sparse *a);

/* Adds `base` to the offsets and row indices of a matrix counted from 0, so that the solver's
 * messages count from `base`. Only sparse_free() and the two functions below accept the result. */
void sparse_count_from(struct sparse *a, int base);

/* Describes `a` as a spica_matrix, without copying. The view is valid until `a` is freed. */
spica_matrix sparse_view(const struct sparse *a);

/* Computes y = A x, with both triangles of A. x and y have n entries and must not overlap. */
void sparse_multiply(const struct sparse *a, const double *x, double *y);

#endif
