#ifndef SPICA_LIB_EXTRACT_CONDITION_H
#define SPICA_LIB_EXTRACT_CONDITION_H

#include "lib/factor/factor.h"

/* Estimates |A| |A^-1| in the 1-norm, from below. */
spica_status estimate_condition(const spica_factor *factor, double *estimate);

#endif
