/* The partial sums of Cholesky's fan-in scheme (see updates.h). A rank accumulates its updates to
 * another rank's tile in a partial sum, which it sends only once. So does a device for the tiles
 * of another. */
#ifndef SPICA_LIB_DISTRIBUTE_PARTIALS_H
#define SPICA_LIB_DISTRIBUTE_PARTIALS_H

#include "lib/analyse/analysis.h"

/* Identifies the updates that `rank`, or a `device` of the only rank, makes to the tile (i, j) of
 * an ancestor, a tiled node whose number in the plan (lib/analyse/plan.h) is `unit`. Keys are
 * ordered by these fields, in turn. */
struct partial_key {
    int32_t unit, j, i, rank, device;
};

struct partial {
    struct partial_key key;
    struct data data; /* the smallest block of the tile that contains all those updates */
    bool started;     /* whether this job has submitted the task that zeroes it */
};

/* The partial sums that one rank sends or receives, sorted by key. */
struct partials {
    int64_t count;
    struct partial *item;
    void *
        memory; /* of the devices' sums, which is touched only if they leave the devices; or null */
};

/* Fills a zeroed list with the partial sums that `rank` sends or receives, or with all of them for
 * an OBSERVER, the pseudo-rank that forecasts traffic. Which rank makes an update follows from
 * dealing the ancestor's tile indices (i, j) block-cyclically over the process grid of the update's
 * source. The sums of ranks get no memory here; the runtime gives them temporary buffers. Call
 * partials_free() after a failure too. */
spica_status partials_list(struct partials *partials, const spica_analysis *analysis, int rank,
                           int64_t entry_bytes);
void partials_free(struct partials *partials);

/* The first partial sum whose key is not less than `key`, or the end of the list. */
struct partial *partials_from(const struct partials *partials, struct partial_key key);

/* The partial sum with this key, or null. */
struct partial *partials_find(const struct partials *partials, struct partial_key key);

#endif
