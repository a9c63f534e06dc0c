/* Matrices that own their arrays: what the readers and generators make. */
#ifndef SPICA_LIB_IO_SPARSE_H
#define SPICA_LIB_IO_SPARSE_H

#include "spica/spica.h"

#define MAX_ORDER (INT32_MAX - 1)

/* The lower triangle of a symmetric matrix, in compressed columns counted from 0. The rows of a
 * column ascend and are distinct. A value may be zero, and a diagonal entry may be missing. */
struct sparse {
    int32_t n;
    int base;       /* 0, unless sparse_count_from() has changed it */
    int64_t *start; /* n + 1 */
    int32_t *row;   /* start[n] */
    double *value;  /* start[n] */
};

/* A dense matrix, column after column. Release `value` with free(). */
struct dense {
    int32_t rows;
    int32_t columns;
    double *value;
};

/* Makes room for `entries` entries, with `start` all zero. On failure `a` is empty. */
spica_status sparse_create(int32_t n, int64_t entries, struct sparse *a);

/* Adds an entry to a column that is being filled, and so far ends at start[j + 1]. */
static inline void sparse_put(struct sparse *a, int32_t i, int32_t j, double value)
{
    const int64_t p = a->start[j + 1]++;
    a->row[p] = i;
    a->value[p] = value;
}

/* Leaves `a` empty, so that it may be freed again. */
void sparse_free(struct sparse *a);

/* Adds `base` to the offsets and the rows, so that the solver's messages count from it. Only the
 * two functions below then still take the matrix. */
void sparse_count_from(struct sparse *a, int base);

/* A view for the solver, valid until `a` is freed. */
spica_matrix sparse_view(const struct sparse *a);

/* y = A x. The two must not overlap. */
void sparse_multiply(const struct sparse *a, const double *x, double *y);

#endif
