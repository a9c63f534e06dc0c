/* Solving to a small backward error. */
#ifndef SPICA_LIB_SOLVE_REFINE_H
#define SPICA_LIB_SOLVE_REFINE_H

#include "lib/solve/pseudo_inverse.h"

/* A residual of this share of b says nothing for x. */
static const double LARGE_RESIDUAL = 0.1;

enum goal {
    /* Small errors in every row, and an accurate x if A is ill-conditioned. */
    GOAL_SOLUTION,
    /* A small normwise error, without disturbing the huge x that inverse iteration lives on. */
    GOAL_ITERATION,
};

/* Solves for each vector, refines each as far as it needs, and raises the report's figures to the
 * worst among them. What one vector gets does not depend on the others. */
spica_status solve_refined(const struct pseudo_inverse *inverse, enum goal goal,
                           const struct vectors *vectors, struct solve_report *report);

#endif
