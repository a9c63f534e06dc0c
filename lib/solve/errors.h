/* Measures of how well x solves A x = b. All norms are infinity norms.
 *
 * One large row or one large entry of x makes the normwise error small whatever the other rows are.
 * So each row is also judged by its own terms, (|A| |x| + |b|)(i), as by Arioli, Demmel and Duff
 * (1989). Where those all but vanish, the row's *reference* stands in: what its terms would be if x
 * were everywhere as large as it is anywhere, in the caller's units or in scaled ones, whichever is
 * less. */
#ifndef SPICA_LIB_SOLVE_ERRORS_H
#define SPICA_LIB_SOLVE_ERRORS_H

#include "lib/factor/factor.h"

/* A componentwise error that is not worth another step of refinement. */
static const double COMPONENTWISE_TARGET = 1e-13;

struct solve_errors {
    double normwise;      /* |r| / (|A| |x| + |b|) */
    double componentwise; /* as above; once it is under the target, only an upper bound */
    double rowwise;       /* the same with every row's reference added, so never larger */
    double relative;      /* |r| / |b| */
};

/* Vectors of length n. */
struct residual {
    double *r;     /* b - A x */
    double *terms; /* |A| |x| */
    double *spare;
};

/* Writes the residual and its terms, and the errors. They are infinite after an overflow. */
spica_status measure_errors(const spica_factor *factor, const double *b, const double *x,
                            const struct residual *residual, struct solve_errors *errors);

/* Adds to each row's terms a share of its reference, or of |b| if that is less. */
spica_status add_references(const spica_factor *factor, const double *b, const double *x,
                            double share, double *terms);

#endif
