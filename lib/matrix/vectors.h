/* Arithmetic on long vectors, always in the same order. */
#ifndef SPICA_LIB_MATRIX_VECTORS_H
#define SPICA_LIB_MATRIX_VECTORS_H

#include <stdbool.h>
#include <stdint.h>

bool all_finite(const double *x, int64_t n);

/* The largest magnitude, or NaN if there is one. */
double largest_magnitude(const double *x, int64_t n);

double dot(const double *x, const double *y, int64_t n);

/* y += factor x */
void add_multiple(double *y, double factor, const double *x, int64_t n);

/* Scales x to length 1, unless it is zero, and returns its length, without overflow. */
double normalize(double *x, int64_t n);

#endif
