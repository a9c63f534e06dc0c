/* How far a vector is from solving A x = b. */
#ifndef SPICA_LIB_SOLVE_RESIDUAL_H
#define SPICA_LIB_SOLVE_RESIDUAL_H

#include "lib/factor/factor.h"

/* r = b - A x, summed in twice the working precision. `spare` has room for n doubles. */
void residual_of_all(const spica_factor *factor, const double *b, const double *x, double *r,
                     double *spare);

/* The same, but zero in the rows of a Schur complement. Here and below, A is then A11. */
void residual(const spica_factor *factor, const double *b, const double *x, double *r,
              double *spare);

/* |A| times |x| in the infinity norm, without overflow where the product has none. */
double norm_times(const spica_factor *factor, double x_norm, double *spare);

/* Sets r as above, and returns |r| / (|A| |x| + |b|) in the infinity norm. */
double backward_error(const spica_factor *factor, const double *b, const double *x, double *r,
                      double *spare);

/* The same for the system that was factored, (S A S) (S^-1 x) = S b. */
double scaled_error(const spica_factor *factor, const double *b, const double *x, double *r,
                    double *spare);

#endif
