/* Detects zero pivots that the scaling may have caused. See scaled.h for B and a pivot's vector.
 *
 * Every row of the saddle-point matrix B = [t H, C^T; C, 0] can have an entry near 1 however small
 * t is. A vector y = (x, 0) with C x = 0 then has B y of the order of t, and passes for a null
 * vector, although other units would show that it is none. The block t H is then said to be *lost*.
 * The matching scaling prevents this if C has full rank, but not if some constraints are redundant.
 * On a cluster the functions are collective. */
#ifndef SPICA_LIB_SINGULAR_LOST_BLOCK_H
#define SPICA_LIB_SINGULAR_LOST_BLOCK_H

#include "lib/singular/scaled.h"

/* Sets `is_lost` to whether the vectors of the zero pivots, in the system's copy of D, are far from
 * zero at both ends of a *weak* entry: a B(i, j) that is tiny but not zero, while B(i, i) and
 * B(j, j) are tiny or zero. It makes no solve if B has no weak entry. */
spica_status find_lost_block(const struct scaled_system *system, bool *is_lost);

/* Sets redundant[i] to whether variable i is a zero pivot of the factor and has a zero diagonal
 * entry in A, as a redundant constraint has. */
spica_status mark_redundant_constraints(const spica_factor *factor, bool *redundant);

#endif
