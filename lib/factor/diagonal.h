/* Reading the pivots, their order and the determinant out of a layout. */
#ifndef SPICA_LIB_FACTOR_DIAGONAL_H
#define SPICA_LIB_FACTOR_DIAGONAL_H

#include "lib/factor/layout.h"

/* Columns that were eliminated one after another: all of a subtree's, or a panel's. */
struct run {
    int32_t count;
    const double *d; /* see pivots.h; null for Cholesky */
};

static inline int32_t runs_in(const struct layout *layout, int32_t u)
{
    return layout->analysis->plan.unit[u].pruned ? 1 : layout->part[u].panels;
}

struct run layout_run(const struct layout *layout, int32_t u, int32_t r);

/* Writes D in the order of elimination: its diagonal, and the entry below each. */
void layout_pivots(const struct layout *layout, double *diagonal, double *below);

/* Writes the variables, from 0, in the order of elimination. */
spica_status layout_order(const struct layout *layout, int32_t *order);

/* Of L D L^T. The sign is 0 and the logarithm minus infinity if there is a zero pivot. */
void layout_determinant(const struct layout *layout, int *sign, double *log_magnitude);

#endif
