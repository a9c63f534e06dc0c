/* The reasons why the inertia that a factor reports may be wrong. */
#ifndef SPICA_LIB_FACTOR_DOUBT_H
#define SPICA_LIB_FACTOR_DOUBT_H

#include <stdbool.h>

enum doubt {
    DOUBT_PENDING, /* no sign of trouble, but the full test has not run yet */
    DOUBT_NONE,
    DOUBT_UNVERIFIED,  /* verify=off, or the run is only simulated */
    DOUBT_PERTURBED,   /* static pivoting has changed pivots */
    DOUBT_NO_GAP,      /* no gap between the eigenvalues that are zero to rounding and the rest */
    DOUBT_UNSTABLE,    /* refinement does not converge */
    DOUBT_FALSE_ZERO,  /* a zero pivot has no null vector */
    DOUBT_MISSED_ZERO, /* a null vector has no zero pivot */
};

/* Whether the doubt rests on evidence that verification has found, and not just on a test that was
 * skipped. */
static inline bool is_grounded(enum doubt doubt)
{
    return doubt >= DOUBT_NO_GAP;
}

#endif
