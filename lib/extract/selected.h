/* Entries of the inverse of a matrix that has a Cholesky factor on one rank. */
#ifndef SPICA_LIB_EXTRACT_SELECTED_H
#define SPICA_LIB_EXTRACT_SELECTED_H

#include "lib/factor/factor.h"

/* Writes those at the entries of a checked view or, if that is null, the diagonal. */
spica_status selected_inverse(const spica_factor *factor, const spica_matrix *where,
                              double *values);

#endif
