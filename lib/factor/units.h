/* Units in which a factor's matrix has entries of about 1, whatever scaling it was factored under.
 * Tests made in them do not depend on the units that the caller chose. */
#ifndef SPICA_LIB_FACTOR_UNITS_H
#define SPICA_LIB_FACTOR_UNITS_H

#include "lib/factor/factor.h"

/* Gives the diagonal of W, in powers of two, such that each row of W A W has its largest entry near
 * 1. An empty row gets the largest weight of the others. They are computed on first use and kept
 * until the next factorization. Threads may call this at the same time. */
spica_status equilibration_of(const spica_factor *factor, const double **weight);

#endif
