/* What stands for the inverse of a matrix that may be singular.
 *
 * The factorization alone gives a basic solution. Its x may have a large part in the null space,
 * and all that b lacks from being in the range lands in the few rows with zero pivots. Projecting
 * both b and x on the range gives the least-squares solution of least norm instead. */
#ifndef SPICA_LIB_SOLVE_PSEUDO_INVERSE_H
#define SPICA_LIB_SOLVE_PSEUDO_INVERSE_H

#include "lib/singular/null_space.h"
#include "lib/triangular/inverse.h"

struct pseudo_inverse {
    const spica_factor *factor;
    struct workspace *work;
    const struct null_space *space; /* that is projected out, or null */
};

/* Projects in the caller's units with the option least_norm, and else in scaled units, if there are
 * few zero pivots and solves are checked. */
spica_status pseudo_inverse_open(struct pseudo_inverse *inverse, const spica_factor *factor,
                                 struct workspace *work);

spica_status pseudo_inverse_apply(const struct pseudo_inverse *inverse,
                                  const struct vectors *vectors);

/* For a singular factor: applies the inverse of a nearby matrix, whose eigenvalues on the null
 * space are tiny instead of zero. */
spica_status nearby_inverse_apply(const spica_factor *factor, struct workspace *work,
                                  const struct vectors *vectors);

#endif
