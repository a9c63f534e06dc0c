/* Verifying the inertia of a factorization, at no more cost than it needs.
 *
 * There are three stages, and each runs only if the one before leaves a suspicion: the sizes of the
 * pivots, a few solves with one vector (both in screen.h), and the examination of examine.h. The
 * first stage proves nothing, so an inertia that rests on it is verified when somebody asks. */
#ifndef SPICA_LIB_SINGULAR_VERIFY_H
#define SPICA_LIB_SINGULAR_VERIFY_H

#include "lib/singular/examine.h"

struct verification {
    /* What to do. */
    double largest_zero; /* that may be added, as a pivot of D; 0 for none */
    double most_growth;  /* in the zero pivots' vectors, beyond which it stops early */
    bool thorough;       /* whether to skip the first two stages */

    /* The outcome. */
    bool has_grown;
    struct finding finding;
    int32_t zero_variable; /* for Cholesky with `added` zeros: the variable of the first */
};

/* Verifies a new factorization. In LDL^T, the zeros that it adds are written to D and counted. */
spica_status verify_factorization(spica_factor *factor, struct verification *verification);

/* Gives the doubt about a factor's inertia, and first verifies it if that is still pending. This
 * changes nothing else, and threads may call it at the same time. */
spica_status verified_doubt(const spica_factor *factor, enum doubt *doubt);

/* The reason for a doubt, as a clause for a message. */
const char *doubt_reason(enum doubt doubt);

/* For a factor of A plus a tiny shift: writes up to `count` variables in which the eigenvectors
 * nearest zero are large, and sets `count` to their number. */
spica_status find_fixings(const spica_factor *factor, int32_t *count, int32_t *variables);

#endif
