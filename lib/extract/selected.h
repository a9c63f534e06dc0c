/* The selected inverse: the entries of A^-1 that lie on the pattern of A. */
#ifndef SPICA_LIB_EXTRACT_SELECTED_H
#define SPICA_LIB_EXTRACT_SELECTED_H

#include "lib/factor/factor.h"

/* Writes to `values` the entry of A^-1 at each entry of the view `where`, in the view's order, or
 * the n diagonal entries if `where` is null. The view must have passed view_check(), and the factor
 * must be a Cholesky factor on one rank with no Schur complement. The factor is left as it was.
 * Fails with SPICA_ERROR_PATTERN if the view does not fit the analysed pattern, and with
 * SPICA_ERROR_OVERFLOW if a result is not finite. After a failure `values` is undefined. */
spica_status selected_inverse(const spica_factor *factor, const spica_matrix *where,
                              double *values);

#endif
