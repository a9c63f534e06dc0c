#ifndef SPICA_BASE_UPDATE_H
#define SPICA_BASE_UPDATE_H

#include "base/tile.h"

#include <stdbool.h>

/* C(map[i], map[j]) -= (A D B^T)(i, j), for the rows i of A and j of B with i >= j.
 * Rows are counted in the source front, and C's in its own. */
struct update {
    struct span a, b;
    const scalar *d;      /* null for the identity */
    const struct tile *c; /* tiles of one block column, in order, that take all the entries */
    const int32_t *map;
    bool overwrite; /* take C as zero; only without a map */
};

#endif
