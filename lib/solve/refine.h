/* Solving to a small backward error. */
#ifndef SPICA_LIB_SOLVE_REFINE_H
#define SPICA_LIB_SOLVE_REFINE_H

#include "lib/solve/inverse.h"

/* Solves for each vector, refines each as far as it needs, and raises the report's error and steps
 * to the largest among them. What one vector gets does not depend on the others. */
spica_status solve_refined(const spica_factor *factor, struct workspace *work,
                           const struct vectors *vectors, struct solve_report *report);

#endif
