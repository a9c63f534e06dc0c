/* A raster is a coarse image of a sparsity pattern: a square grid of bounded size over the matrix,
 * with the number of entries of the lower triangle in each cell. */
#ifndef SPICA_CLI_PICTURE_RASTER_H
#define SPICA_CLI_PICTURE_RASTER_H

#include "lib/analyse/tree.h"
#include "lib/io/sparse.h"

enum { MOST_CELLS = 192 }; /* along a side */

struct raster {
    int32_t n, cells; /* the order of the matrix, and the cells along a side */
    int64_t *count;   /* the entries in cell (r, c), r >= c, at r * cells + c */
    int64_t entries;  /* in all cells */
};

/* Makes the raster of A with variable v moved to position[v], or of A itself if `position` is null.
 * Call raster_free() whatever the result. */
spica_status raster_of_matrix(const struct sparse *a, const int32_t *position,
                              struct raster *raster);

/* Makes the raster of L as it is stored, explicit zeros included, in a time that grows with the
 * fronts' rows and not with the entries. Call raster_free() whatever the result. */
spica_status raster_of_factor(const struct tree *tree, int32_t n, struct raster *raster);

/* The fraction of the lower triangle's positions in cell (r, c), r >= c, that hold an entry. */
double raster_density(const struct raster *raster, int32_t r, int32_t c);

/* Frees the counts. It also accepts a zeroed raster, or one that failed. */
void raster_free(struct raster *raster);

#endif
