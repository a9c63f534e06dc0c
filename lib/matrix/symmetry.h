/* The scale against which a(i,j) and a(j,i) are compared.
 *
 * An entry that has cancelled to nearly nothing keeps the rounding errors of its terms, so the
 * scale is that of its rows. With d(i) = sqrt|a(i,i)| it is at least d(i) d(j). In a saddle point
 * d(i) may be 0, and r(i), the largest |a(i,k)| / d(k), then stands in for it. Both change with the
 * units of the variables exactly as the entry does. Where they say nothing, the scale is at most
 * the largest entry of either row. */
#ifndef SPICA_LIB_MATRIX_SYMMETRY_H
#define SPICA_LIB_MATRIX_SYMMETRY_H

#include "spica/spica.h"

struct row_scale {
    double root;    /* d(i) */
    double reach;   /* r(i) */
    double largest; /* entry */
};

/* One triangle by columns. Column k is variable column[k], or k if that is null. */
struct one_triangle {
    int32_t n;
    const int64_t *start;
    const int32_t *column, *row;
    const double *value;
};

/* Returns an array to free, with an item for each variable, or null if memory is short. */
struct row_scale *row_scales(const struct one_triangle *a);

/* The difference between two mirror entries, over their scale. */
double asymmetry(struct row_scale i, struct row_scale j, double lower, double upper);

#endif
