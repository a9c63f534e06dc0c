/* Solves A x = b to a small backward error, by iterative refinement and, if need be, FGMRES. */
#ifndef SPICA_LIB_SOLVE_REFINE_H
#define SPICA_LIB_SOLVE_REFINE_H

#include "lib/solve/pseudo_inverse.h"

/* A relative residual ||r|| / ||b|| of this size or more is no evidence that x is a solution. */
static const double LARGE_RESIDUAL = 0.1;

/* The rowwise error that a singular system may have even if `accuracy` is smaller. Rounding leaves
 * b a little outside the range, and that part stays in the residual. */
static const double SINGULAR_ROWWISE = 1e-8;

/* What refinement aims for. */
enum goal {
    /* Small errors in every row, and an accurate x if A is ill-conditioned. */
    GOAL_SOLUTION,
    /* Only a small normwise error, so as not to disturb the huge x that inverse iteration needs. */
    GOAL_ITERATION,
};

/* Solves for each vector, and refines each as far as it needs, within the option `refine`. No
 * result depends on the other vectors. Either all solves are in place or none is. It raises each
 * figure of `report`, which the caller initializes, to the worst among the vectors. A poor solution
 * is no failure here: status.h judges it. After a failure the outputs are undefined. */
spica_status solve_refined(const struct pseudo_inverse *inverse, enum goal goal,
                           const struct vectors *vectors, struct solve_report *report);

#endif
