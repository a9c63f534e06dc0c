/* Whether a right-hand side lies in the range of a singular matrix.
 *
 * For each null vector y, no x can remove the component y^T r of the residual r = b - A x. It is
 * compared with the load on the same rows, |y|^T |b|, and with what rounding can put there,
 * eps |y|^T |A| |x|. Neither depends on the units, nor on rows in which y is zero, however large.
 */
#ifndef SPICA_LIB_SINGULAR_CONSISTENCY_H
#define SPICA_LIB_SINGULAR_CONSISTENCY_H

#include "lib/factor/solve_cache.h"

/* Makes `worst` the worse of the two. */
void imbalance_raise(struct imbalance *worst, struct imbalance other);

/* `magnitude` is |A| |x| for the x that left r. All three are in the caller's units. */
spica_status judge_consistency(const spica_factor *factor, const double *b, const double *r,
                               const double *magnitude, struct imbalance *imbalance);

#endif
