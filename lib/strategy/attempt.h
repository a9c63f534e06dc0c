/* One attempt at Cholesky or at LDL^T, on the values that the factor has loaded. An attempt scales
 * and factors them, but does not verify the inertia. It needs the factor's `kernels` and `diagonal`
 * to be set, and is collective on a cluster. After a failure there is no usable factorization. */
#ifndef SPICA_LIB_STRATEGY_ATTEMPT_H
#define SPICA_LIB_STRATEGY_ATTEMPT_H

#include "lib/factor/factor.h"

/* Computes P S A S P^T = L L^T. Fails with SPICA_ERROR_NOT_DEFINITE at a pivot that is not
 * positive, or is below `tolerance` times its diagonal entry; the factor's `report` names the
 * column. */
spica_status attempt_cholesky(spica_factor *factor, double tolerance);

/* The parameters of LDL^T that may change from one attempt to the next. */
struct attempt {
    double threshold, zero_tolerance;
    bool may_give_up; /* whether excessive delays end the attempt */

    /* A shift or a demotion needs one of Spica's own scalings; see scaler_equilibrates(). */
    double shift; /* added to the diagonal of S A S */

    /* Demotion forces the `demotions` variables in `demoted` to be eliminated last, so that the
     * zero pivots fall on them. Their scale factors are multiplied by DEMOTION. They then fail
     * every pivot test until only such variables are left, whose Schur complement is scaled by
     * DEMOTION^2. */
    int32_t demotions;
    const int32_t *demoted;
};

static const double DEMOTION = 0x1p-36;

/* Computes P S A S P^T = L D L^T, and sets the factor's `tally`. Fails with STATUS_RETRY if it
 * gives up on excessive delays, and with SPICA_ERROR_OVERFLOW if the factorization overflows. */
spica_status attempt_ldlt(spica_factor *factor, const struct attempt *attempt);

/* The scaling that the next attempt at LDL^T will take. */
enum scaling_method scaling_for_ldlt(const spica_factor *factor);

#endif
