/* Flexible GMRES with the factorization as its preconditioner. Unlike iterative refinement, it
 * converges when the factorization is far from A in a few directions. */
#ifndef SPICA_LIB_SOLVE_FGMRES_H
#define SPICA_LIB_SOLVE_FGMRES_H

#include "lib/solve/pseudo_inverse.h"

/* Overwrites the residual r, which must be finite and not zero, with a correction d such that A d
 * is near r. It stops when the estimated 2-norm of r - A d has shrunk by the factor `reduction`,
 * after `*steps` steps, or at the end of one cycle; the caller restarts it. It sets `*steps` to the
 * number taken. A failure leaves r as it was. */
spica_status fgmres(const struct pseudo_inverse *inverse, double reduction, double *r,
                    int32_t *steps);

#endif
