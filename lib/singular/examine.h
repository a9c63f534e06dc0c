/* Finding the set of pivots that are zero, and establishing that it is the right one.
 *
 * A pivot's size does not tell. Its Rayleigh quotient d / |z|^2 nearly does, so the candidates are
 * ranked by that, and a bisection looks for the number of them that passes two tests: their vectors
 * are null vectors (null_basis.h), and the other pivots hide none (remainder.h). */
#ifndef SPICA_LIB_SINGULAR_EXAMINE_H
#define SPICA_LIB_SINGULAR_EXAMINE_H

#include "lib/singular/remainder.h"
#include "lib/singular/ritz.h"

/* Up to this many zero pivots are tested one by one, and more of them as a group. */
enum { MOST_DENSE_ZEROS = LARGEST_JACOBI };

struct finding {
    enum doubt doubt;
    int32_t added;        /* zero pivots, beyond those of the factorization */
    bool ill_conditioned; /* refinement has much to add to a solve that is backward stable */

    /* With DOUBT_MISSED_ZERO: variables that would be good zero pivots, since the null vectors are
     * large in them. They are for all null vectors, or else only for some that were missed. */
    int32_t fixings, fixing[MOST_DENSE_ZEROS + REMAINDER_VECTORS];
    bool fixes_all;
};

/* Examines the system, and zeroes in its copy of D the pivots that it finds to be zero. It takes
 * none that is above `largest_zero`. */
spica_status examine(const struct scaled_system *system, double largest_zero,
                     struct finding *finding);

#endif
