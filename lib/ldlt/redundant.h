/* Columns that are combinations of other columns, found before the factorization.
 *
 * Where k variables with a zero diagonal touch only r < k others, as the leaves of a star touch its
 * hub, at least k - r of their columns are redundant. Pivoting would delay them all into one dense
 * front before it found that out. Gaussian elimination on their k by r block finds it at once, and
 * gives S A S = T^T M T. M is S A S with those rows and columns cleared, so they become zero pivots
 * where they lie. T is the identity plus the coefficients of the combinations. */
#ifndef SPICA_LIB_LDLT_REDUNDANT_H
#define SPICA_LIB_LDLT_REDUNDANT_H

#include "lib/scale/scale.h"

/* An entry of T: column `redundant` of S A S has this multiple of column `basic` in it. */
struct term {
    int32_t basic, redundant;
    double coefficient;
};

/* It starts as all zeros, which means T = I. The terms of one basic variable are consecutive. */
struct redundancy {
    int64_t terms, capacity;
    struct term *term;
};

/* Finds T for the scaled matrix `a`, given the matching of its scaling, and clears the redundant
 * rows and columns in `values`, which are a's. It leaves a few such columns to the pivoting. */
spica_status clear_redundant(const struct symmetric *a, const struct scaling *matching,
                             double *values, struct redundancy *redundancy);

#endif
