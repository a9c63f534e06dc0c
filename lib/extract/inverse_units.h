/* The units of the selected inversion. They are those of the plan, except that a subtree which a
 * device has factored in one task is cut again, since the inversion runs on the cores. */
#ifndef SPICA_LIB_EXTRACT_INVERSE_UNITS_H
#define SPICA_LIB_EXTRACT_INVERSE_UNITS_H

#include "lib/storage/blocks.h"

struct inverse_unit {
    int32_t origin; /* the unit of the plan that holds its nodes */
    struct range nodes;
    int32_t parent, first_child; /* among these units, or -1 */
    bool pruned;
    struct work work;     /* of a subtree's factorization */
    struct tiling tiling; /* of a node that is not pruned */
};

/* Sets `*units` to a new array in postorder, for the caller to free, and `*count` to its length.
 * The subtrees are cut for this many workers. */
spica_status inverse_units_make(const spica_analysis *analysis, int workers,
                                struct inverse_unit **units, int32_t *count);

#endif
