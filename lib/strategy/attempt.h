/* One run of either factorization, on the values that the factor has loaded. */
#ifndef SPICA_LIB_STRATEGY_ATTEMPT_H
#define SPICA_LIB_STRATEGY_ATTEMPT_H

#include "lib/factor/factor.h"

/* Fails with SPICA_ERROR_NOT_DEFINITE at a pivot below `least` times its diagonal entry. */
spica_status attempt_cholesky(spica_factor *factor, double tolerance);

struct attempt {
    double threshold, zero_tolerance;
    bool may_give_up; /* with STATUS_RETRY, if delays flood it */

    /* These need one of our own scalings. */
    double shift; /* that is added to the scaled diagonal */

    /* A demoted variable's scale factor is multiplied by DEMOTION. It then fails every pivot test
     * until only such variables are left, and what remains of them is under DEMOTION squared. */
    int32_t demotions;
    const int32_t *demoted;
};

static const double DEMOTION = 0x1p-36;

spica_status attempt_ldlt(spica_factor *factor, const struct attempt *attempt);

/* The scaling that the next attempt at LDL^T will take. */
enum scaling_method scaling_for_ldlt(const spica_factor *factor);

#endif
