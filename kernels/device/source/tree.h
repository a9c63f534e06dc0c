/* A subtree of the assembly tree, as the kernels that take its fronts by levels see it. They have a
 * front for each group along x, and the groups along y share that front's work. */
#ifndef SPICA_KERNELS_DEVICE_SOURCE_TREE_H
#define SPICA_KERNELS_DEVICE_SOURCE_TREE_H

#include "kernels/device/source/matrix.h"

/* The arrays are indexed as those of the whole tree. */
struct forest {
    GLOBAL const struct tree_node *nodes;
    GLOBAL const struct batch_entry *batches;
    GLOBAL const int32_t *maps;
    struct interval subtree;
};

/* The first three arrays of such a kernel, and the forest that they make with a tree_shape. */
#define TREE_ARRAYS                                                                                \
    GLOBAL const int64_t *nodes, GLOBAL const int64_t *batches, GLOBAL const int32_t *maps
#define FOREST(tree)                                                                               \
    {                                                                                              \
        (GLOBAL const struct tree_node *)(nodes + (tree).nodes),                                   \
            (GLOBAL const struct batch_entry *)(batches + (tree).batches), maps + (tree).maps,     \
            (tree).subtree                                                                         \
    }

FUNCTION bool is_root(const struct forest *forest, int32_t s)
{
    return !holds(forest->subtree, forest->nodes[s].parent);
}

/* The first index of `among` that the map sends to `goal` or beyond. */
STEP int32_t first_sent_to(GLOBAL const int32_t *map, struct interval among, int32_t goal)
{
    while (among.first < among.end) {
        const int32_t middle = among.first + (among.end - among.first) / 2;
        if (map[middle] < goal)
            among.first = middle + 1;
        else
            among.end = middle;
    }
    return among.first;
}

/* This group's columns. */
FUNCTION struct interval share_of(struct view view)
{
    return piece_of(columns_of(view), GROUP_Y, pieces(view.columns, GROUPS_Y));
}

#endif
