/* The rows of a Schur complement's variables, as a factorization takes them in.
 *
 * Only A11 is scaled for pivoting. A21 is then made so small, by powers of two, that no pivot test
 * sees it. A22 is left out, to be added when the complement is read. */
#ifndef SPICA_LIB_FACTOR_BORDER_H
#define SPICA_LIB_FACTOR_BORDER_H

#include "lib/analyse/analysis.h"

struct border {
    double *interior; /* the values of A11, and zeros in the other slots */
    int *exponent;    /* by which each of the last columns has been scaled */
};

/* Sets the interior from A's values. Free it after a failure too. */
spica_status border_cut(struct border *border, const spica_analysis *analysis,
                        const double *values);
void border_free(struct border *border);

/* Adds A21 to the scaled interior. `scale` is null for the identity. */
void border_attach(const struct border *border, const spica_analysis *analysis,
                   const double *values, const double *scale, double *scaled);

#endif
