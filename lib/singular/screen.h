/* Cheap tests that spare most factorizations the full search for zero pivots in examine.h. B, X and
 * the vector of a pivot are defined in scaled.h. On a cluster the tests are collective. */
#ifndef SPICA_LIB_SINGULAR_SCREEN_H
#define SPICA_LIB_SINGULAR_SCREEN_H

#include "lib/singular/scaled.h"

/* Returns the size of the rounding errors that the large rows of A can leave in any pivot, in the
 * caller's units. A pivot below it is suspect even if it is not small for its own row; see
 * pivot_is_suspect(). It is 0 unless the whole diagonal of A is positive. */
double graded_pivot(const spica_factor *factor);

/* Sets `suspect` to whether some pivot is zero, or has lost so much to cancellation that it might
 * be. It makes no solve, and a matrix that passes may still be singular. */
spica_status screen_pivots(const spica_factor *factor, bool *suspect);

/* Sets `clear` if a few forward solves with random vectors show that the nonzero pivots hide no
 * null vector. If they do hide one, it is set with a probability of at most about `risk`.
 * Overwrites the system's `room`. */
spica_status screen_nonzeros(const struct scaled_system *system, double risk, bool *clear);

/* Forms a random combination y of the zero pivots' vectors, and sets `clear` to whether B y is at
 * rounding level in every row. With many zeros, y may first get a step of refinement. Sets `growth`
 * to the largest entry of |y|, or of |B| |y| if that is less. It is infinite after an overflow. */
spica_status screen_zeros(const struct scaled_system *system, bool *clear, double *growth);

#endif
