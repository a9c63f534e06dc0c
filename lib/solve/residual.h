/* The residual of A x = b, and the norms of A that it is compared with. A is the unscaled matrix,
 * and vectors have n entries in the caller's order. Threads may call these at the same time. */
#ifndef SPICA_LIB_SOLVE_RESIDUAL_H
#define SPICA_LIB_SOLVE_RESIDUAL_H

#include "lib/factor/factor.h"

/* r = b - A x in all rows, summed as if in twice the working precision. r must not overlap b or x.
 * `spare` is workspace of n doubles, here and below. */
void residual_of_all(const spica_factor *factor, const double *b, const double *x, double *r,
                     double *spare);

/* The same, but r is zero in the rows of a Schur complement. As a solve leaves x zero there too, A
 * then stands for A11, here and below. It also writes |A| |x| to `terms`, unless that is null. */
void residual_with_terms(const spica_factor *factor, const double *b, const double *x, double *r,
                         double *terms, double *spare);

/* residual_with_terms() without the terms. */
static inline void residual(const spica_factor *factor, const double *b, const double *x, double *r,
                            double *spare)
{
    residual_with_terms(factor, b, x, r, NULL, spare);
}

/* Returns the infinity norm of A times `x_norm`. It overflows only if that product does, even where
 * the norm alone would. */
double norm_times(const spica_factor *factor, double x_norm, double *spare);

/* Gives the row sums of |A|. The array is the factor's, is computed on first use, and is valid
 * until the next factorization. It fails only for want of memory. */
spica_status row_sums_of(const spica_factor *factor, const double **sums);

#endif
