/* Prepares the values of A = [A11 A21^T; A21 A22] for a factorization that leaves the Schur
 * complement A22 - A21 A11^-1 A21^T. A11 is called the interior, and A21 the border.
 *
 * The scaling S is computed from A11 alone. The matrix that is factored has the blocks S A11 S and
 * E A21 S, where the diagonal E holds powers of two so small that the border affects no pivot test.
 * A22 is left out. lib/extract/complement.c undoes E and adds A22 when the complement is read. */
#ifndef SPICA_LIB_FACTOR_BORDER_H
#define SPICA_LIB_FACTOR_BORDER_H

#include "lib/analyse/analysis.h"

/* All zeros for a factor without a Schur complement. */
struct border {
    double *interior; /* the values of A11, and zeros in the other slots */
    int *exponent;    /* log2 of E's diagonal, for the Schur variables in elimination order */
};

/* Sets `interior` from A's values, and allocates the arrays on first use. Call border_free() after
 * a failure too. */
spica_status border_cut(struct border *border, const spica_analysis *analysis,
                        const double *values);
void border_free(struct border *border);

/* Chooses E, and writes E A21 S to the border's slots of `scaled`, which must hold S A11 S and
 * zeros elsewhere. `values` are A's, and `scale` is the diagonal of S, or null for the identity. */
void border_attach(const struct border *border, const spica_analysis *analysis,
                   const double *values, const double *scale, double *scaled);

#endif
