/* A diagonal scaling W under which W A W has entries of about 1, whatever scaling A was factored
 * with. Quantities of W A W are said to be in scaled units, and those of A in the caller's units.
 * Tests made in scaled units do not depend on the units that the caller chose for the variables. */
#ifndef SPICA_LIB_FACTOR_UNITS_H
#define SPICA_LIB_FACTOR_UNITS_H

#include "lib/factor/factor.h"

/* Gives the diagonal of W, in powers of two, such that each row of W A W has its largest entry near
 * 1. After LDL^T, an empty row gets the largest weight of the others. The array is the factor's, is
 * computed on first use, and is valid until the next factorization. Threads may call this at the
 * same time. */
spica_status equilibration_of(const spica_factor *factor, const double **weight);

#endif
