/* Arithmetic on dense vectors of n entries. The order of operations is fixed, so the results are
 * reproducible. */
#ifndef SPICA_LIB_MATRIX_VECTORS_H
#define SPICA_LIB_MATRIX_VECTORS_H

#include <stdbool.h>
#include <stdint.h>

/* Whether no entry is infinite or NaN. */
bool all_finite(const double *x, int64_t n);

/* The infinity norm of x, or NaN if an entry is NaN. */
double largest_magnitude(const double *x, int64_t n);

/* Returns x^T y. */
double dot(const double *x, const double *y, int64_t n);

/* y += factor x */
void add_multiple(double *y, double factor, const double *x, int64_t n);

/* Scales x to a 2-norm of 1, unless it is zero, and returns the norm that it had. It divides by the
 * largest magnitude first, so that the sum of squares cannot overflow. */
double normalize(double *x, int64_t n);

#endif
