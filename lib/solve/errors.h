/* The backward errors of a solution x of A x = b, whose residual is r = b - A x. ||.|| is the
 * infinity norm, and |.| is taken entry by entry.
 *
 * One large row or one large entry of x makes the normwise error small whatever the other rows are.
 * So each row is also judged against its own *terms*, t = |A| |x| + |b|, as by Arioli, Demmel and
 * Duff, "Solving sparse linear systems with sparse backward error" (1989). Where t(i) all but
 * vanishes, the row's *reference* is added to it. That is what (|A| |x|)(i) would be if all entries
 * of x were as large as the largest, in the caller's units or in those of the equilibrated matrix
 * W A W (lib/factor/units.h), whichever gives less:
 *
 *     reference(i) = min(||x|| sum_j |a(i,j)|, ||W^-1 x|| / w(i)) */
#ifndef SPICA_LIB_SOLVE_ERRORS_H
#define SPICA_LIB_SOLVE_ERRORS_H

#include "lib/factor/factor.h"

/* A componentwise error that is not worth another step of refinement. */
static const double COMPONENTWISE_TARGET = 1e-13;

/* If no |r(i)| / t(i) exceeds COMPONENTWISE_TARGET, the references are not computed, and the
 * largest such ratio stands as an upper bound for both `componentwise` and `rowwise`. */
struct solve_errors {
    double normwise;      /* ||r|| / (||A|| ||x|| + ||b||) */
    double componentwise; /* the largest |r(i)| / t(i), with references where t(i) vanishes */
    double rowwise;       /* the same with every row's reference added, so never larger */
    double relative;      /* ||r|| / ||b|| */
};

/* The caller's arrays for measure_errors(), of n doubles each. `spare` is workspace. */
struct residual {
    double *r;     /* b - A x */
    double *terms; /* |A| |x| */
    double *spare;
};

/* Writes r and |A| |x| to `residual`, and the errors of x. All errors are infinite if r is not
 * finite. It fails only for want of memory. */
spica_status measure_errors(const spica_factor *factor, const double *b, const double *x,
                            const struct residual *residual, struct solve_errors *errors);

/* Whether the componentwise and rowwise errors need the rows' references as well as the norms. */
static inline bool needs_references(struct norms norms)
{
    return norms.worst > COMPONENTWISE_TARGET && !isinf(norms.r);
}

/* The errors from the norms alone, with `worst` standing for both errors by rows. `spare` is
 * workspace of n doubles. */
struct solve_errors errors_from_norms(const spica_factor *factor, struct norms norms,
                                      double *spare);

/* Adds `share` times min(reference(i), ||b||) to each terms[i]. It fails only for want of memory,
 * and then changes nothing. */
spica_status add_references(const spica_factor *factor, const double *b, const double *x,
                            double share, double *terms);

#endif
