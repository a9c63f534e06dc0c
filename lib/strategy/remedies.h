/* LDL^T, repeated with another scaling, ordering or pivot test if it delays too many pivots or
 * finds the wrong zero pivots. */
#ifndef SPICA_LIB_STRATEGY_REMEDIES_H
#define SPICA_LIB_STRATEGY_REMEDIES_H

#include "lib/singular/verify.h"

/* Factors the loaded values by LDL^T, and writes what the last verification found. `a` must have
 * the same values, which are loaded again if the factor changes its analysis. It needs what
 * attempt.h says, and after a failure there is no usable factorization. */
spica_status factor_indefinite(spica_factor *factor, const spica_matrix *a,
                               struct finding *finding);

#endif
