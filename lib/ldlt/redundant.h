/* Finds, before the factorization, columns that the sparsity pattern forces to be linear
 * combinations of other columns.
 *
 * Where k variables with a zero diagonal touch only r < k others, as the leaves of a star touch its
 * hub, at least k - r of their columns are redundant. Pivoting would delay them all into one dense
 * front before it found that out. Gaussian elimination on their k by r block finds it at once, and
 * gives S A S = T^T M T, where S is the scaling. M is S A S with the redundant rows and columns set
 * to zero, so that they become zero pivots without being delayed. T is the identity plus the
 * coefficients of the combinations. */
#ifndef SPICA_LIB_LDLT_REDUNDANT_H
#define SPICA_LIB_LDLT_REDUNDANT_H

#include "lib/scale/scale.h"

/* The entry T(basic, redundant): the coefficient of column `basic` in the combination that equals
 * column `redundant` of S A S. Both are variables. */
struct term {
    int32_t basic, redundant;
    double coefficient;
};

/* The off-diagonal entries of T, with those of one basic variable consecutive. It starts as all
 * zeros, which means T = I. Its owner frees `term`. */
struct redundancy {
    int64_t terms, capacity;
    struct term *term;
};

/* Finds T for the scaled matrix `a`, in place of any earlier T, and turns `values`, which are a's,
 * into those of M. `matching` is from scale_by_matching(). Redundant columns are left to the
 * pivoting where they are few, or their block is too costly or needs large coefficients. If memory
 * is short, `values` is unchanged and T must not be used. */
spica_status clear_redundant(const struct symmetric *a, const struct scaling *matching,
                             double *values, struct redundancy *redundancy);

#endif
