/* Verifies the inertia of a factorization, in stages of increasing cost.
 *
 * Each of the three stages runs only if the one before leaves a suspicion: a test of the pivots'
 * sizes, a few solves with one vector (both in screen.h), and the search for zero pivots in
 * examine.h. The first stage proves nothing, and the second accepts a larger risk unless
 * verify=always. An inertia that rests on them is left as DOUBT_PENDING, and is verified when it is
 * asked for. On a cluster the functions that solve with the factor are collective. */
#ifndef SPICA_LIB_SINGULAR_VERIFY_H
#define SPICA_LIB_SINGULAR_VERIFY_H

#include "lib/singular/examine.h"

struct verification {
    /* Set by the caller. */
    double largest_zero; /* the largest pivot of D that may be set to zero; 0 for none */
    double most_growth;  /* the limit on the `growth` of screen_zeros() */
    bool thorough;       /* whether to run the third stage whatever the first two would say */

    /* The outcome. */
    bool has_grown;      /* whether most_growth was exceeded, which leaves the doubt pending */
    bool has_lost_block; /* whether the scaling may have made zeros of a block; see lost_block.h */
    struct finding finding;
    int32_t zero_variable; /* for Cholesky with `added` zeros: the variable of the first */
};

/* Verifies a new factorization as far as the option `verify` asks, and writes the outcome. For
 * LDL^T, the zero pivots that it adds are written to the factor's D, inertia and determinant. A
 * Cholesky factor is not changed. After a failure the outcome is undefined. */
spica_status verify_factorization(spica_factor *factor, struct verification *verification);

/* Sets `doubt` to the reason why the factor's inertia is not sure, or to DOUBT_NONE. If the
 * verification is still pending, it is run now, without adding zeros, and its result is cached.
 * After a failure it stays pending. Threads may call this at the same time. */
spica_status verified_doubt(const spica_factor *factor, enum doubt *doubt);

/* Returns the reason for a doubt as a clause for a message, or "none". The string is static. */
const char *doubt_reason(enum doubt doubt);

/* Chooses variables that would be good zero pivots, given a factor of A plus a tiny shift. Inverse
 * iteration approximates the `*count` eigenvectors nearest zero. Up to that many variables in which
 * they are large are written to `variables`, and `*count` is set to their number. A failure changes
 * neither. */
spica_status find_fixings(const spica_factor *factor, int32_t *count, int32_t *variables);

#endif
