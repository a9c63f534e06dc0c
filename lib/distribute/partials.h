/* The sums that a rank gathers for other ranks' tiles, to send each once. */
#ifndef SPICA_LIB_DISTRIBUTE_PARTIALS_H
#define SPICA_LIB_DISTRIBUTE_PARTIALS_H

#include "lib/analyse/analysis.h"

/* One rank's updates to the tile (i, j) of a unit. */
struct partial_key {
    int32_t unit, j, i, rank;
};

struct partial {
    struct partial_key key;
    struct data data; /* the smallest block of the tile that holds them all */
    bool started;     /* in the job at hand */
};

/* Those that one rank sends or receives, in the order of their keys. */
struct partials {
    int64_t count;
    struct partial *item;
};

/* An update to an ancestor's tile (i, j) is made by the rank that would own such a tile in the
 * source. Free the list after a failure too. */
spica_status partials_list(struct partials *partials, const spica_analysis *analysis, int rank,
                           int64_t entry_bytes);
void partials_free(struct partials *partials);

/* The first that is not before the key, or the end of the list. */
struct partial *partials_from(const struct partials *partials, struct partial_key key);

/* The one with that key, or null. */
struct partial *partials_find(const struct partials *partials, struct partial_key key);

#endif
