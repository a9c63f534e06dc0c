/* The operator that a solve applies: the inverse of A or, if A is singular, a generalized inverse.
 *
 * The factorization alone gives a basic solution. That x may have a large part in the null space,
 * and any part of b outside the range ends up as a residual in the few rows with zero pivots.
 * Projecting both b and x on the range gives the least-squares solution of least norm instead. */
#ifndef SPICA_LIB_SOLVE_PSEUDO_INVERSE_H
#define SPICA_LIB_SOLVE_PSEUDO_INVERSE_H

#include "lib/singular/null_space.h"
#include "lib/triangular/inverse.h"

/* It borrows all that it points to, and needs no freeing. */
struct pseudo_inverse {
    const spica_factor *factor;
    struct workspace *work;
    const struct null_space *space; /* the null space to project out, or null for none */
};

/* Sets up the operator of a ready factor, and computes the null space if it is needed. For a
 * singular A, the operator projects in the caller's units with least_norm=on. Otherwise it projects
 * in scaled units (lib/factor/units.h), but only with check=on and at most MOST_DENSE_ZEROS
 * zeros. */
spica_status pseudo_inverse_open(struct pseudo_inverse *inverse, const spica_factor *factor,
                                 struct workspace *work);

/* Applies the operator to each vector, without refinement. The workspace must be wide enough for
 * them (see inverse_width()). Fails with SPICA_ERROR_STATE if a projection does not converge. After
 * a failure the outputs are undefined. */
spica_status pseudo_inverse_apply(const struct pseudo_inverse *inverse,
                                  const struct vectors *vectors);

/* For inverse iteration with a factor that has zero pivots: applies the inverse of a nearby matrix,
 * whose eigenvalues on the null space are tiny instead of zero. It uses the workspace's spare
 * vectors. After a failure the outputs are undefined. */
spica_status nearby_inverse_apply(const spica_factor *factor, struct workspace *work,
                                  const struct vectors *vectors);

#endif
