/* Why an inertia is not sure. */
#ifndef SPICA_LIB_FACTOR_DOUBT_H
#define SPICA_LIB_FACTOR_DOUBT_H

#include <stdbool.h>

enum doubt {
    DOUBT_PENDING, /* no pivot was suspect, and nobody has asked yet */
    DOUBT_NONE,
    DOUBT_UNVERIFIED,  /* verify=off */
    DOUBT_PERTURBED,   /* by static pivoting */
    DOUBT_NO_GAP,      /* between the eigenvalues that are zero to rounding and the others */
    DOUBT_UNSTABLE,    /* refinement does not converge */
    DOUBT_FALSE_ZERO,  /* a zero pivot has no null vector */
    DOUBT_MISSED_ZERO, /* a null vector has no zero pivot */
};

/* Whether the doubt comes of what an examination found in the matrix. */
static inline bool is_grounded(enum doubt doubt)
{
    return doubt >= DOUBT_NO_GAP;
}

#endif
