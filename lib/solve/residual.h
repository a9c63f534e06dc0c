/* How far a vector is from solving A x = b. */
#ifndef SPICA_LIB_SOLVE_RESIDUAL_H
#define SPICA_LIB_SOLVE_RESIDUAL_H

#include "lib/factor/factor.h"

/* r = b - A x, summed in twice the working precision. `spare` has room for n doubles. */
void residual_of_all(const spica_factor *factor, const double *b, const double *x, double *r,
                     double *spare);

/* The same, but zero in the rows of a Schur complement. Here and below, A is then A11. It also
 * writes |A| |x| to `terms`, unless that is null. */
void residual_with_terms(const spica_factor *factor, const double *b, const double *x, double *r,
                         double *terms, double *spare);

static inline void residual(const spica_factor *factor, const double *b, const double *x, double *r,
                            double *spare)
{
    residual_with_terms(factor, b, x, r, NULL, spare);
}

/* |A| times |x| in the infinity norm, without overflow where the product has none. */
double norm_times(const spica_factor *factor, double x_norm, double *spare);

/* Gives the row sums of |A|, which are kept until the next factorization. */
spica_status row_sums_of(const spica_factor *factor, const double **sums);

#endif
