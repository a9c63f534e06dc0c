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

/* Sets `is_lost` to whether some zero pivots, in the system's copy of D, have diagonal entries of B
 * that are tiny but not zero, and vectors y with |y|^T |B| |y| as tiny. Without such diagonal
 * entries it makes no solve. */
spica_status find_lost_block(const struct scaled_system *system, bool *is_lost);

/* Sets redundant[i] for each variable i that is a zero pivot of the factor and has a zero diagonal
 * entry in A, as a redundant constraint has. The other items are left as they are. */
spica_status mark_redundant_constraints(const spica_factor *factor, bool *redundant);

#endif
