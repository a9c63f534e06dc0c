/* Reads the pivots, their order and the determinant from a computed factor.
 *
 * The caller provides all arrays. The functions that return a status are collective on a cluster,
 * where every rank gets the whole result. They can run out of memory, and their output is then
 * undefined. */
#ifndef SPICA_LIB_STORAGE_DIAGONAL_H
#define SPICA_LIB_STORAGE_DIAGONAL_H

#include "lib/storage/blocks.h"

/* Sets eliminated[u] to the number of columns that unit u of the plan eliminated, on whichever
 * rank. */
spica_status layout_eliminated(const struct layout *layout, int32_t *eliminated);

/* Writes D in elimination order to two arrays of n items: diagonal[k] = D(k,k), and
 * below[k] = D(k+1,k), which is nonzero only in the first column of a 2x2 pivot. For Cholesky D is
 * the identity. The last items, for the columns of a Schur block, are not set. */
spica_status layout_pivots(const struct layout *layout, double *diagonal, double *below);

/* Replaces D in an LDL^T factor by the one in these arrays, which are as layout_pivots() writes
 * them. Every rank passes all of D. L is unchanged, and after a failure so is D. */
spica_status layout_set_pivots(const struct layout *layout, const double *diagonal,
                               const double *below);

/* Sets order[k] to the variable, counted from 0, that was eliminated k-th, after pivoting and
 * delays. The variables of a Schur block come last. The array has n items. */
spica_status layout_order(const struct layout *layout, int32_t *order);

/* A determinant, as sign * exp(log_magnitude). With a zero pivot, the sign is 0 and the logarithm
 * is minus infinity. */
struct determinant {
    int sign;
    double log_magnitude;
};

/* This rank's factor of det(L D L^T); the product over all ranks is the determinant. It leaves out
 * a Schur block, and does not undo the scaling of A. */
struct determinant layout_determinant(const struct layout *layout);

#endif
