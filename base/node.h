/* The assembly tree, as tasks see it. Nodes and columns are numbered in a postorder. */
#ifndef SPICA_BASE_NODE_H
#define SPICA_BASE_NODE_H

#include "base/tile.h"

#include <stdbool.h>

/* A supernode. The rows of its front are its own columns and then its contribution-block rows,
 * which are columns of its ancestors. */
struct node {
    int32_t first;                             /* column */
    int32_t columns;                           /* its own */
    int32_t rows;                              /* of the front */
    int32_t parent, first_child, next_sibling; /* or -1 */
    int32_t depth;                             /* 0 at a root */

    /* Row i of the front, if it is an contribution-block row, is row maps[map + i] of the parent's.
     */
    int64_t map;

    /* Below the pruning line: where its part of L starts in the subtree's, and where its
     * contribution starts in the stack or, for a root of the subtree, in the subtree's output. */
    int64_t l_offset, contribution_offset;
};

/* Where the contribution-block rows of `source` meet an ancestor above the pruning line. */
struct link {
    int32_t source, ancestor;
    struct range columns; /* the rows of the source that are the ancestor's own columns */
    int64_t map;          /* from there on, row i is the ancestor's row maps[map + i] */
};

static inline int32_t contribution_rows(const struct node *node)
{
    return node->rows - node->columns;
}

static inline bool is_root_of(struct range subtree, const struct node *node)
{
    return node->parent < 0 || node->parent >= subtree.end;
}

static inline struct range node_columns(const struct node *node)
{
    return (struct range){node->first, node->first + node->columns};
}

/* The columns of L of a node below the pruning line, in its subtree's Cholesky factor. */
static inline struct tile l_of(const struct node *node, scalar *factor)
{
    return (struct tile){{factor + node->l_offset}, node->rows, node->columns, node->rows, 0, 0};
}

/* The contribution of a node below the pruning line, in the stack or the output `area`. */
static inline struct tile contribution_of(const struct node *node, scalar *area)
{
    return packed_tile(area + node->contribution_offset, (struct range){node->columns, node->rows});
}

/* The flops of an update by the rows `a` and `b` of `depth` columns, below the diagonal. */
static inline double update_flops(struct range a, struct range b, int32_t depth)
{
    const double shared = range_size(range_overlap(a, b));
    const double above = shared > 0 ? shared * (shared - 1) / 2 : 0;
    return 2.0 * depth * ((double)range_size(a) * range_size(b) - above);
}

/* The sum of the squared column counts of a trapezoid. */
static inline double trapezoid_flops(double rows, double columns)
{
    return columns * (rows * (rows - columns + 1) + (columns - 1) * (2 * columns - 1) / 6);
}

static inline int64_t trapezoid_size(int64_t rows, int64_t columns)
{
    return rows * columns - columns * (columns - 1) / 2;
}

#endif
