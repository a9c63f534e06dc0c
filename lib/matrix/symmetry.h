/* Measures how far a(i,j) and a(j,i) differ, relative to a scale taken from rows i and j.
 *
 * The entries' own size is not enough: one that has cancelled to nearly nothing keeps the rounding
 * errors of its terms. With d(i) = sqrt|a(i,i)|, the scale is at least d(i) d(j). In a saddle point
 * d(i) may be 0, and r(i), the largest |a(i,k)| / d(k) over the k with d(k) > 0, then stands in for
 * it. When the variables are rescaled, these products change exactly as the entry does. If d(i) and
 * d(j) are both 0 and so is r(i) or r(j), the scale is the smaller of the two rows' largest
 * magnitudes. */
#ifndef SPICA_LIB_MATRIX_SYMMETRY_H
#define SPICA_LIB_MATRIX_SYMMETRY_H

#include "spica/spica.h"

struct row_scale {
    double root;    /* d(i) */
    double reach;   /* r(i) */
    double largest; /* the largest |a(i,k)| */
};

/* One triangle in compressed columns. Column k belongs to variable column[k], or to variable k if
 * `column` is null. `row` holds variables. */
struct one_triangle {
    int32_t n;
    const int64_t *start;
    const int32_t *column, *row;
    const double *value;
};

/* Measures each row of the symmetric matrix that `a` stands for. Returns an array indexed by
 * variable, which the caller frees, or null if memory is short. */
struct row_scale *row_scales(const struct one_triangle *a);

/* Returns |lower - upper| / max(scale, |lower|, |upper|) for the two entries in which rows and
 * columns i and j meet, or 0 if they are equal. */
double asymmetry(struct row_scale i, struct row_scale j, double lower, double upper);

#endif
