/* The assembly tree, as tasks see it. Nodes and columns are numbered in a postorder.
 *
 * The pruning line cuts the tree into units. Below the line, a unit is a subtree, or a row of
 * sibling subtrees, that one task factors; it is given as a range of nodes. Above the line, a unit
 * is one node, whose front is cut into tiles. `maps` is the one array that holds all of the tree's
 * index maps (base/index_map.h). */
#ifndef SPICA_BASE_NODE_H
#define SPICA_BASE_NODE_H

#include "base/tile.h"

#include <stdbool.h>

/* A supernode. The rows of its front are its own columns and then its contribution-block rows,
 * which are columns of its ancestors. */
struct node {
    int32_t first;                             /* its first column, in elimination order */
    int32_t columns;                           /* the number of its own columns */
    int32_t rows;                              /* the order of its front */
    int32_t parent, first_child, next_sibling; /* node numbers, or -1 */
    int32_t depth;                             /* 0 at a root */

    /* Contribution-block row i of the front is row maps[map + i] of the parent's front. */
    int64_t map;

    /* For a node below the pruning line, in entries: where its columns of L start in the subtree's
     * Cholesky factor, and where its contribution block starts in the subtree's stack or, for a
     * root of the subtree, in the subtree's output buffer. */
    int64_t l_offset, contribution_offset;
};

/* Where the contribution-block rows of a node meet an ancestor above the pruning line. */
struct link {
    int32_t source, ancestor; /* the number of the node, and that of the ancestor's unit */
    struct range columns;     /* the rows of the source that are the ancestor's own columns */
    int64_t map;              /* row i >= columns.first is the ancestor's row maps[map + i] */
};

static inline int32_t contribution_rows(const struct node *node)
{
    return node->rows - node->columns;
}

/* Whether a node in the range `subtree` has no parent in that range. */
static inline bool is_root_of(struct range subtree, const struct node *node)
{
    return node->parent < 0 || node->parent >= subtree.end;
}

static inline struct range node_columns(const struct node *node)
{
    return (struct range){node->first, node->first + node->columns};
}

/* The columns of L of a node below the pruning line, within its subtree's Cholesky `factor`. */
static inline struct tile l_of(const struct node *node, scalar *factor)
{
    return (struct tile){{factor + node->l_offset}, node->rows, node->columns, node->rows, 0, 0};
}

/* The packed contribution block of a node below the pruning line. `area` is the subtree's output
 * buffer for a root of the subtree, and its stack for any other node. */
static inline struct tile contribution_of(const struct node *node, scalar *area)
{
    return packed_tile(area + node->contribution_offset, (struct range){node->columns, node->rows});
}

/* The flops of C -= A B^T on and below the diagonal, where A and B are the rows `a` and `b` of a
 * block of `depth` columns. */
static inline double update_flops(struct range a, struct range b, int32_t depth)
{
    const double shared = range_size(range_overlap(a, b));
    const double above = shared > 0 ? shared * (shared - 1) / 2 : 0;
    return 2.0 * depth * ((double)range_size(a) * range_size(b) - above);
}

/* The flops of eliminating the first `columns` columns of a front of order `rows`: the sum of the
 * squares of their column counts. */
static inline double trapezoid_flops(double rows, double columns)
{
    return columns * (rows * (rows - columns + 1) + (columns - 1) * (2 * columns - 1) / 6);
}

/* The entries on and below the diagonal of a block of `rows` by `columns`. */
static inline int64_t trapezoid_size(int64_t rows, int64_t columns)
{
    return rows * columns - columns * (columns - 1) / 2;
}

#endif
