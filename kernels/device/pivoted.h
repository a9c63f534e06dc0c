/* LDL^T on a whole subtree, on a device. The device pivots optimistically and tests its pivots a
 * posteriori. The columns for which it finds none go to the host, which eliminates or delays them.
 *
 * Delays decide the sizes of the fronts above, so unlike the functions of device.h this one waits
 * for the device at each level. Its bits are not the CPU's. */
#ifndef SPICA_KERNELS_DEVICE_PIVOTED_H
#define SPICA_KERNELS_DEVICE_PIVOTED_H

#include "kernels/device/device.h"

/* The entries that a subtree has room for: in its block of results, in its output buffer, in each
 * of its two stacks, and in the workspace of a level. */
struct pivoted_room {
    int64_t block, output, stack[2], work;
};

/* The room that a subtree needs with a few delays. */
struct pivoted_room pivoted_room_for(const struct levels *levels);

/* The entries of the device's scratch, and the bytes of the host's. */
int64_t pivoted_scratch_size(struct range nodes, const struct pivoted_room *room);
int64_t pivoted_host_bytes(struct range nodes);

/* Whether a device can index this much room. */
bool pivoted_room_is_addressable(struct range nodes, const struct pivoted_room *room);

/* What the caller does on the host. Each returns false to stop. */
struct host_part {
    /* Hears of a front before it is made, with the number of delayed columns that it receives. */
    bool (*admit)(void *context, const struct node *node, int32_t received);

    /* Does as factorize_pivoting() on the columns of a front that the device has left over. */
    bool (*finish)(void *context, const struct node *node, const struct tile *a,
                   struct pivots *pivots);
    void *context;
};

struct batched_pivoting {
    struct levels levels;
    const int32_t *maps;
    struct front_entries a;
    struct pivot_rule rule;           /* the device makes no zero pivots, and has no last resort */
    scalar *block, *output, *scratch; /* `output` is null if the roots have no parent */
    scalar *host_block;               /* as large as `block`, in the host's memory */
    void *host_scratch;
    struct host_part host;
};

enum pivoted_ending { PIVOTED_DONE, PIVOTED_OUT_OF_ROOM, PIVOTED_STOPPED };

struct pivoted_totals {
    enum pivoted_ending ending;
    int64_t failed;    /* the columns that went to the host */
    int64_t perturbed; /* the pivots that it replaced */
    real largest;      /* the largest |l| */
};

/* Leaves the block as base/outcome.h describes, with its outcomes and D in `host_block` too, and a
 * packed triangle for each root in the output. If there is too little room, it enlarges `room` for
 * another try. Unless it is done, the arrays are undefined. */
struct pivoted_totals device_pivoted_subtree(struct device *device,
                                             const struct batched_pivoting *subtree,
                                             struct pivoted_room *room);

#endif
