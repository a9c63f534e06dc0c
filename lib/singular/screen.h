/* Cheap tests that clear most factorizations of suspicion. */
#ifndef SPICA_LIB_SINGULAR_SCREEN_H
#define SPICA_LIB_SINGULAR_SCREEN_H

#include "lib/singular/scaled.h"

/* The size below which a pivot of the unscaled matrix is suspect even in a small row. */
double graded_pivot(const spica_factor *factor);

/* Whether some pivot is zero, or has lost so much to cancellation that it might be. This reads
 * only the pivots; on a cluster it is collective. */
spica_status screen_pivots(const spica_factor *factor, bool *suspect);

/* Whether the nonzero pivots are far from singular, by a few forward solves with random vectors.
 * It clears a singular matrix with a probability of at most about `risk`. */
spica_status screen_nonzeros(const struct scaled_system *system, double risk, bool *clear);

/* Whether B takes a random combination of the zero pivots' vectors to rounding level in every row.
 * Sets `growth` to the combination's largest entry, which is infinite after an overflow. */
spica_status screen_zeros(const struct scaled_system *system, bool *clear, double *growth);

#endif
