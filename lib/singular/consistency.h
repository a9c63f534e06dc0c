/* Tests whether a right-hand side b lies in the range of a singular matrix A.
 *
 * For each null vector y, no x can remove the component y^T r of the residual r = b - A x. That
 * component is compared with the size of b in the same rows, |y|^T |b|, and with what rounding can
 * put there, eps |y|^T |A| |x|. Neither comparison depends on the units, nor on rows in which y is
 * zero, however large they are. */
#ifndef SPICA_LIB_SINGULAR_CONSISTENCY_H
#define SPICA_LIB_SINGULAR_CONSISTENCY_H

#include "lib/factor/solve_cache.h"

/* Replaces `worst` by `other` if that is worse: less consistent or, in a tie, of a larger share. */
void imbalance_raise(struct imbalance *worst, struct imbalance other);

/* Sets `imbalance` to the worst result over the null vectors of a factor that has zero pivots. For
 * a computed solution x, r is b - A x and `magnitude` is |A| |x|. All three vectors have n entries
 * in the caller's units. This may build the factor's null space, and on a cluster it is
 * collective. */
spica_status judge_consistency(const spica_factor *factor, const double *b, const double *r,
                               const double *magnitude, struct imbalance *imbalance);

#endif
