/* Whether the nonzero pivots can be trusted.
 *
 * Two things must hold on the vectors that they stand for. No eigenvalue may be within rounding of
 * zero, which inverse iteration and the margins of ritz.h test. And refinement must converge: if
 * I - X B contracts, no matrix between B and its factorization is singular, so both have the same
 * inertia. Neither test looks at a pivot's size, since a null vector need not leave a small one. */
#ifndef SPICA_LIB_SINGULAR_REMAINDER_H
#define SPICA_LIB_SINGULAR_REMAINDER_H

#include "lib/singular/scaled.h"

enum { REMAINDER_VECTORS = 8 };

/* Eigenvalues count as zeros only if the next one's margin is this many times theirs. Without such
 * a gap they are the low end of the spectrum of an ill-conditioned matrix. */
enum { LEAST_GAP = 5 };

struct remainder {
    int32_t missed;      /* null vectors found; there may be more if it is REMAINDER_VECTORS */
    double least_margin; /* among the eigenvalues, or a lower bound */
    bool converges;      /* not tested if a null vector was found */
};

/* Examines B on the complement of `known`, an orthonormal basis of the zero pivots' vectors, which
 * may be empty. `inverse_norm` bounds the norm of X. If any null vectors were missed, `found` is
 * made a block whose leading columns they are. Free it in any case. */
spica_status examine_remainder(const struct scaled_system *system, const struct block *known,
                               double inverse_norm, struct remainder *remainder,
                               struct block *found);

#endif
