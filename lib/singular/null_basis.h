/* The vectors that zero pivots stand for.
 *
 * With K the zero pivots, the columns Z(:, K) are null vectors of the factorization. Refinement,
 * y -= X B y, takes the factorization's errors out of them. Y^T B Y is then congruent to the exact
 * Schur complement of the other pivots, so it is zero if and only if all of K are true zeros. */
#ifndef SPICA_LIB_SINGULAR_NULL_BASIS_H
#define SPICA_LIB_SINGULAR_NULL_BASIS_H

#include "lib/singular/scaled.h"

/* Writes orthonormal, refined vectors, one for each zero pivot. `inverse_norm` bounds the norm of
 * X, and lets refinement stop once y^T B y is accurate. If it is infinite, y itself is made so. */
spica_status null_basis(const struct scaled_system *system, double inverse_norm,
                        const struct block *y);

/* The same for more zero pivots than Y has columns. It writes the combinations of their vectors
 * that B makes largest, so that one false zero among thousands shows. `squares` estimates the
 * squared lengths of the columns of Z. */
spica_status null_sample(const struct scaled_system *system, const double *squares,
                         double inverse_norm, const struct block *y);

#endif
