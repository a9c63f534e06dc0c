/* Running LDL^T again, with other choices, until its cost and its zero pivots are right. */
#ifndef SPICA_LIB_STRATEGY_REMEDIES_H
#define SPICA_LIB_STRATEGY_REMEDIES_H

#include "lib/singular/verify.h"

/* Factors the loaded values, which are those of `a`, and writes what verifying them found. */
spica_status factor_indefinite(spica_factor *factor, const spica_matrix *a,
                               struct finding *finding);

#endif
