/* Computes null vectors of B from the zero pivots. See scaled.h for B, Z and X.
 *
 * With K the zero pivots, the columns Y = Z(:, K) are null vectors of the factorization. Iterative
 * refinement, y -= X B y, takes the factorization's errors out of them. Y^T B Y is then congruent
 * to the exact Schur complement of the other pivots, so it is zero if and only if all of K are true
 * zeros. */
#ifndef SPICA_LIB_SINGULAR_NULL_BASIS_H
#define SPICA_LIB_SINGULAR_NULL_BASIS_H

#include "lib/singular/scaled.h"

/* Writes the refined vectors of the zero pivots, orthonormalized, to the caller's block Y, which
 * has n rows and a column for each zero pivot in the system's copy of D. `inverse_norm` bounds the
 * norm of X, and lets refinement stop once y^T B y is accurate. Pass INFINITY to refine until y
 * itself is accurate. After a failure Y is undefined. */
spica_status null_basis(const struct scaled_system *system, double inverse_norm,
                        const struct block *y);

/* Turns the Y of null_basis() into a basis that is orthonormal in the caller's units. Sets `error`
 * to the largest entry of A Y over that of A, or to 0 if a fixed tolerance chose the zero pivots,
 * whose vectors need not be null. After a failure Y is undefined. */
spica_status null_basis_unscale(const struct scaled_system *system, const struct block *y,
                                double *error);

/* As null_basis(), for more zero pivots than Y has columns. It approximates the combinations of
 * their vectors that B makes largest, so that one false zero among thousands shows. `squares` is
 * from scaled_squared_lengths(). */
spica_status null_sample(const struct scaled_system *system, const double *squares,
                         double inverse_norm, const struct block *y);

#endif
