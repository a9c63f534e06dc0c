/* The pivots, their order and the determinant, as a layout holds them. On a cluster, the functions
 * that return a status are collective. */
#ifndef SPICA_LIB_STORAGE_DIAGONAL_H
#define SPICA_LIB_STORAGE_DIAGONAL_H

#include "lib/storage/blocks.h"

/* Writes the number of columns that each unit has eliminated, on whichever rank. */
spica_status layout_eliminated(const struct layout *layout, int32_t *eliminated);

/* Writes D in the order of elimination: its diagonal, and the entry below each. */
spica_status layout_pivots(const struct layout *layout, double *diagonal, double *below);

/* The converse, for LDL^T. */
spica_status layout_set_pivots(const struct layout *layout, const double *diagonal,
                               const double *below);

/* Writes the variables, from 0, in the order of elimination. */
spica_status layout_order(const struct layout *layout, int32_t *order);

/* The sign is 0 and the logarithm minus infinity if there is a zero pivot. */
struct determinant {
    int sign;
    double log_magnitude;
};

/* Of this rank's part of L D L^T. */
struct determinant layout_determinant(const struct layout *layout);

#endif
