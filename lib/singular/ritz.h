/* Decides which vectors in the span of a block Y are null vectors of B, the equilibrated matrix of
 * scaled.h.
 *
 * The Rayleigh-Ritz procedure gives the vectors y that make Y^T B Y diagonal. B y is summed in
 * twice the working precision, and the errors of Y enter t = y^T B y only to second order, so t is
 * accurate even far below the rounding errors of the factorization. Rounding the entries of A can
 * change t by eps |y|^T |B| |y|. The ratio of |t| to that is the vector's *margin*. It does not
 * depend on the units, and a vector with a margin of at most 1 counts as a null vector. */
#ifndef SPICA_LIB_SINGULAR_RITZ_H
#define SPICA_LIB_SINGULAR_RITZ_H

#include "lib/singular/jacobi.h"
#include "lib/singular/scaled.h"

/* Replaces the columns of Y by its Ritz vectors, in ascending order of their margins, and writes
 * one margin for each. Y has at most LARGEST_JACOBI columns, which are orthonormal or zero. The
 * margin of a zero column is 0, and after an overflow all are infinite. It fails only for lack of
 * memory, and Y is then unchanged. */
spica_status ritz_margins(const struct scaled_system *system, const struct block *y,
                          double *margins);

/* The largest |y^T B y| that a null vector y of length 1 may have: the denominator of its margin.
 * It reads |B| |y| from the system, so the latest scaled_multiply() must have been of this y. */
double rounding_bound(const struct scaled_system *system, const double *y);

/* The largest 2-norm of B y that a null vector y of length 1 may have. */
double residual_bound(const struct scaled_system *system);

#endif
