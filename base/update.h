/* The arguments of the update kernel, C -= A D B^T, which the CPU and the devices share. */
#ifndef SPICA_BASE_UPDATE_H
#define SPICA_BASE_UPDATE_H

#include "base/tile.h"

#include <stdbool.h>

/* C(map[i], map[j]) -= (A D B^T)(i, j), for the rows i of A and j of B with i >= j. A and B are
 * rows of the same columns of L, numbered as in their front. C is numbered as in its own front,
 * which may be an ancestor's. */
struct update {
    struct span a, b;
    const scalar *d;      /* as in base/pivots.h, or null for the identity */
    const struct tile *c; /* consecutive tiles of one block column, which hold every target entry */
    const int32_t *map;   /* null for the identity */
    bool overwrite;       /* whether to take C as zero on entry; only without a map */
};

#endif
