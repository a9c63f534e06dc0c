/* The totals of a factorization over the MPI ranks that share it. */
#ifndef SPICA_LIB_STRATEGY_TOTALS_H
#define SPICA_LIB_STRATEGY_TOTALS_H

#include "lib/factor/factor.h"

/* Replaces this rank's counts of pivots, tasks, roundings, delayed work and bytes sent by those of
 * the whole cluster, and sets the factor's `determinant`. All ranks call it once after a
 * factorization's job. Without a cluster it does nothing, and a failure changes nothing. */
spica_status sum_over_ranks(spica_factor *factor);

#endif
