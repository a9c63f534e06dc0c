/* Estimates the condition number of a factored matrix. */
#ifndef SPICA_LIB_EXTRACT_CONDITION_H
#define SPICA_LIB_EXTRACT_CONDITION_H

#include "lib/factor/factor.h"

/* Sets `estimate` to a lower bound, up to rounding, on |A| |A^-1| in the 1-norm, from at most ten
 * solves without refinement. It is infinite if it overflows or the factor has a zero pivot, and
 * undefined after a failure. The factor must have no Schur complement. On a cluster this is
 * collective. */
spica_status estimate_condition(const spica_factor *factor, double *estimate);

#endif
