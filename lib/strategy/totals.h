#ifndef SPICA_LIB_STRATEGY_TOTALS_H
#define SPICA_LIB_STRATEGY_TOTALS_H

#include "lib/factor/factor.h"

/* After a factorization's job: turns this rank's counts and its part of the determinant into those
 * of the whole cluster, if there is one. */
spica_status sum_over_ranks(spica_factor *factor);

#endif
