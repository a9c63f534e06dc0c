/* Deciding which vectors of a subspace are null vectors.
 *
 * The Rayleigh-Ritz procedure gives the vectors y that make Y^T B Y diagonal. B y is summed in
 * twice the working precision, and the errors of Y enter t = y^T B y only to second order, so t is
 * accurate even far below the rounding errors of the factorization. Rounding the entries of A can
 * change t by eps |y|^T |B| |y|. The ratio of |t| to that is the vector's *margin*. It does not
 * depend on the units, and a vector with a margin of at most 1 is a null vector. */
#ifndef SPICA_LIB_SINGULAR_RITZ_H
#define SPICA_LIB_SINGULAR_RITZ_H

#include "lib/singular/jacobi.h"
#include "lib/singular/scaled.h"

/* Replaces the orthonormal or zero columns of Y, of which there are at most LARGEST_JACOBI, by its
 * Ritz vectors in the order of ascending margins, and writes those. The margin of a zero column is
 * 0, and after an overflow all are infinite. */
spica_status ritz_margins(const struct scaled_system *system, const struct block *y,
                          double *margins);

/* How large y^T B y may be for a null vector y of length 1, that has just been multiplied by B. */
double rounding_bound(const struct scaled_system *system, const double *y);

/* How long B y may be for such a vector. */
double residual_bound(const struct scaled_system *system);

#endif
