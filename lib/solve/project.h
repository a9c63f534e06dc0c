/* Singular systems.
 *
 * Rounding leaves b a little outside the range of A, and the factorization puts all of that into
 * the residuals of the few rows with zero pivots. Taking it out of the residual first spreads it
 * over all rows, as in a least-squares solution. */
#ifndef SPICA_LIB_SOLVE_PROJECT_H
#define SPICA_LIB_SOLVE_PROJECT_H

#include "lib/solve/inverse.h"

/* Replaces the residual r by the correction for its orthogonal projection on the range of the
 * factored matrix. Takes at most `*steps`, which it sets to those taken. */
spica_status solve_projected(const spica_factor *factor, struct workspace *work, double *r,
                             int32_t *steps);

#endif
