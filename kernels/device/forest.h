/* What the launches over a subtree's levels have in common: finding the tree on the device, and
 * sizing a launch for a batch of fronts. */
#ifndef SPICA_KERNELS_DEVICE_FOREST_H
#define SPICA_KERNELS_DEVICE_FOREST_H

#include "kernels/device/task.h"

#include <stddef.h>

#define SAME_PLACE(member) (offsetof(struct node, member) == offsetof(struct tree_node, member))
_Static_assert(sizeof(struct node) == sizeof(struct tree_node) && SAME_PLACE(first) &&
                   SAME_PLACE(columns) && SAME_PLACE(rows) && SAME_PLACE(parent) &&
                   SAME_PLACE(first_child) && SAME_PLACE(next_sibling) && SAME_PLACE(map) &&
                   SAME_PLACE(l_offset) && SAME_PLACE(contribution_offset),
               "the kernels read the nodes");

/* The elements of an array that a subtree uses. */
struct extent {
    int64_t first, end;
};

static inline void include(struct extent *extent, int64_t first, int64_t count)
{
    if (count == 0)
        return;
    extent->first = extent->end > extent->first ? min64(extent->first, first) : first;
    extent->end = max64(extent->end, first + count);
}

/* Structs are aligned only to a word, and so are located in words. */
static inline struct array find_records(struct device *device, const void *records, size_t size,
                                        struct range range)
{
    const int64_t words = (int64_t)(size / sizeof(int64_t));
    return find_array(device, records, sizeof(int64_t), range.first * words, range.end * words);
}

/* Locates a subtree's nodes, batches and maps, which become the first three arrays of a launch. */
static inline struct tree_shape find_tree(struct device *device, const struct levels *levels,
                                          const int32_t *maps, struct launch *launch)
{
    const struct range range = levels->range;
    struct extent used = {0};
    for (const struct node *node = levels->nodes + range.first; node < levels->nodes + range.end;
         node++)
        if (!is_root_of(range, node))
            include(&used, node->map + node->columns, contribution_rows(node));
    const struct array nodes = find_records(device, levels->nodes, sizeof *levels->nodes, range);
    const struct array batches =
        find_records(device, levels->batches, sizeof *levels->batches, range);
    const struct array indices = FIND(device, maps, used.first, used.end);
    launch->arrays[0] = nodes.memory;
    launch->arrays[1] = batches.memory;
    launch->arrays[2] = indices.memory ? indices.memory : nodes.memory; /* if unused, any will do */
    return (struct tree_shape){nodes.offset, batches.offset, indices.offset, interval_of(range)};
}

/* The columns of A that a subtree assembles. */
static inline struct range subtree_columns(const struct levels *levels)
{
    return (struct range){levels->nodes[levels->range.first].first,
                          node_columns(&levels->nodes[levels->range.end - 1]).end};
}

/* The largest of each size among some fronts. */
struct bounds {
    int32_t rows, columns, cb;
};

static inline struct bounds bounds_with(struct bounds most, int32_t rows, int32_t columns)
{
    return (struct bounds){max32(most.rows, rows), max32(most.columns, columns),
                           max32(most.cb, rows - columns)};
}

/* Launches `groups` groups along y for each of the fronts at some places. More than
 * MOST_GROUPS_A_FRONT would only wait their turn, so the kernels loop instead. */
enum { MOST_GROUPS_A_FRONT = 256 };
static inline void launch_fronts(struct device *device, struct launch fronts, struct range places,
                                 int64_t groups)
{
    fronts.groups[0] = range_size(places);
    fronts.groups[1] = (int32_t)min64(groups, MOST_GROUPS_A_FRONT);
    launch(device, fronts);
}

/* Whether a front is wide: large enough to repay library calls of its own, against its share of a
 * batch's launches. */
enum { WIDE_FACTOR = 256 };
static inline bool is_wide(const struct device *device, const struct node *node)
{
    return !is_small(node) &&
           suits_library(device, trapezoid_flops(node->rows, node->columns) / WIDE_FACTOR);
}

/* The leading places of a batch that hold wide fronts. */
static inline struct range wide_places(const struct device *device, const struct levels *levels,
                                       struct range batch)
{
    struct range wide = {batch.first, batch.first};
    while (wide.end < batch.end && is_wide(device, front_at(levels, wide.end)))
        wide.end++;
    return wide;
}

#endif
