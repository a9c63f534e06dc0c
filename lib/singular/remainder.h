/* Tests the *remainder* of a factorization: its nonzero pivots. See scaled.h for B and X.
 *
 * Two things must hold on the complement of the known null vectors. No eigenvalue of B may be
 * within rounding of zero, which inverse iteration and the margins of ritz.h test. And iterative
 * refinement must converge: if I - X B contracts, no matrix between B and its factorization is
 * singular, so both have the same inertia. Neither test looks at a pivot's size, since a null
 * vector need not leave a small pivot. */
#ifndef SPICA_LIB_SINGULAR_REMAINDER_H
#define SPICA_LIB_SINGULAR_REMAINDER_H

#include "lib/singular/scaled.h"

/* The number of vectors that are iterated together, and so the most that one call can find. */
enum { REMAINDER_VECTORS = 8 };

/* Eigenvalues count as zeros only if the next one's margin is this many times theirs. Without such
 * a gap they are the low end of the spectrum of an ill-conditioned matrix. */
enum { LEAST_GAP = 5 };

struct remainder {
    int32_t missed;      /* null vectors found; there may be more if it is REMAINDER_VECTORS */
    double least_margin; /* the least margin of an eigenvalue, or an estimate from below */
    bool converges;      /* whether refinement does; false if a null vector was found */
};

/* Examines B on the orthogonal complement of `known`, and fills in `remainder`. `known` is an
 * orthonormal basis of the zero pivots' vectors, and may be empty. `inverse_norm` bounds the norm
 * of X. `found` must be an empty block, which this may allocate; its first `missed` columns are
 * then the null vectors found. The caller frees it in any case, even after a failure. */
spica_status examine_remainder(const struct scaled_system *system, const struct block *known,
                               double inverse_norm, struct remainder *remainder,
                               struct block *found);

#endif
