/* Finds the set of pivots that are zero, and tests that it is the right one. See scaled.h for B, Z
 * and the vector z of a pivot d, and ritz.h for margins.
 *
 * A pivot's size does not tell whether it is zero. The Rayleigh quotient d / |z|^2 of its vector
 * nearly does, so the candidates are sorted by that. A bisection then looks for the number of
 * leading candidates that passes two tests: their vectors are null vectors (null_basis.h), and the
 * other pivots hide no null vector (remainder.h). */
#ifndef SPICA_LIB_SINGULAR_EXAMINE_H
#define SPICA_LIB_SINGULAR_EXAMINE_H

#include "lib/singular/remainder.h"
#include "lib/singular/ritz.h"

/* Up to this many zero pivots are tested one by one, and more of them as a group. */
enum { MOST_DENSE_ZEROS = LARGEST_JACOBI };

/* The outcome of examine(). */
struct finding {
    enum doubt doubt; /* why the inertia is not sure, or DOUBT_NONE */
    int32_t added;    /* the zero pivots found beyond those that the factorization set to zero */
    bool ill_conditioned; /* whether even a backward stable solution is worth refining */

    /* With DOUBT_MISSED_ZERO: `fixings` variables that would be good zero pivots in a new
     * factorization, since the null vectors are large in them. If `fixes_all`, they account for the
     * known null vectors as well as the missed ones that were found; else only for the latter. */
    int32_t fixings, fixing[MOST_DENSE_ZEROS + REMAINDER_VECTORS];
    bool fixes_all;
};

/* Zeroes, in the system's copy of D, the pivots that prove to be zero, and fills in `finding`. It
 * zeroes none whose magnitude is above `largest_zero`, so with 0 it only tests the factorization's
 * own zeros and the remaining pivots. The factor is not changed. After a failure, `finding` and the
 * copy of D are undefined. */
spica_status examine(const struct scaled_system *system, double largest_zero,
                     struct finding *finding);

#endif
