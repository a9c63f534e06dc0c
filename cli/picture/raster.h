/* The entries of a lower triangle, counted in a bounded number of square cells. */
#ifndef SPICA_CLI_PICTURE_RASTER_H
#define SPICA_CLI_PICTURE_RASTER_H

#include "lib/analyse/tree.h"
#include "lib/io/sparse.h"

enum { MOST_CELLS = 192 }; /* along a side */

struct raster {
    int32_t n, cells;
    int64_t *count; /* of cell (r, c) at r * cells + c, for r >= c */
    int64_t entries;
};

/* Counts A with variable v moved to position[v], or as it is if `position` is null. */
spica_status raster_of_matrix(const struct sparse *a, const int32_t *position,
                              struct raster *raster);

/* Counts L as it is stored, in a time that goes with the fronts' rows and not with its entries. */
spica_status raster_of_factor(const struct tree *tree, int32_t n, struct raster *raster);

/* The share of the places in cell (r, c), r >= c, that hold an entry. */
double raster_density(const struct raster *raster, int32_t r, int32_t c);

/* Also safe after a failure. */
void raster_free(struct raster *raster);

#endif
