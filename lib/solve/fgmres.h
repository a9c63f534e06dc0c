/* Flexible GMRES with the factorization as its preconditioner. It converges where refinement does
 * not: when the factorization is far from A in a few directions. */
#ifndef SPICA_LIB_SOLVE_FGMRES_H
#define SPICA_LIB_SOLVE_FGMRES_H

#include "lib/solve/pseudo_inverse.h"

/* Replaces the residual r, which is finite and not zero, by a correction. It stops when the
 * residual is expected to have shrunk by `reduction`, or after `*steps`, which it sets to those
 * taken. */
spica_status fgmres(const struct pseudo_inverse *inverse, double reduction, double *r,
                    int32_t *steps);

#endif
