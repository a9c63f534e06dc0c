/* Reads the Schur complement C = A22 - A21 A11^-1 A12 from a factor, and does the two halves of a
 * solve around it. The factor must be on one rank. Block 2 is the m Schur variables of its
 * analysis, in the order in which the caller named them. All arrays are the caller's, and
 * column-major. */
#ifndef SPICA_LIB_EXTRACT_COMPLEMENT_H
#define SPICA_LIB_EXTRACT_COMPLEMENT_H

#include "lib/solve/solve.h"

/* Writes both triangles of C, m by m. Fails with SPICA_ERROR_OVERFLOW, once all of C is written, if
 * an entry is not finite. */
spica_status complement_write(const spica_factor *factor, double *c, int64_t ldc);

/* Writes G = B2 - A21 A11^-1 B1 to `columns->x`, which here has m rows. B has n rows, and must be
 * finite (else SPICA_ERROR_INPUT). Returns the status of the solve with A11, or
 * SPICA_ERROR_OVERFLOW. G is complete only if has_solution() holds for the status. */
spica_status complement_condense(const spica_factor *factor, const struct columns *columns);

/* Given X2 in `y`, which has m rows, writes all n rows of X, with X1 = A11^-1 (B1 - A12 X2). B and
 * X2 must be finite (else SPICA_ERROR_INPUT). x may be b itself. Returns the status of the solve
 * with A11. Unless has_solution() holds for it, x is undefined. */
spica_status complement_expand(const spica_factor *factor, const struct columns *columns,
                               const double *y, int64_t ldy);

#endif
