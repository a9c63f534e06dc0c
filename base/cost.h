/* The time that a front takes, in flops of the update kernel. The constants are those of no
 * particular machine, so that the tree, and with it the arithmetic, is the same on all. */
#ifndef SPICA_BASE_COST_H
#define SPICA_BASE_COST_H

#include "base/node.h"
#include "base/numbers.h"

enum {
    COST_OF_ENTRY = 40,        /* to clear, write and later read an entry of L */
    COST_OF_CONTRIBUTION = 24, /* to write an entry of a contribution and add it to the parent */
    COST_OF_FRONT = 3000,      /* calls and ragged edges */
};

/* A smaller problem is not worth starting workers for. */
enum { LEAST_PARALLEL_COST = 100000000 };

static inline double elimination_cost(int32_t rows, int32_t columns)
{
    return trapezoid_flops(rows, columns) + COST_OF_ENTRY * (double)trapezoid_size(rows, columns);
}

/* What merging a node into its parent saves. */
static inline double separation_cost(int32_t cb)
{
    return COST_OF_FRONT + COST_OF_CONTRIBUTION * (double)triangle_size(cb);
}

static inline double node_cost(const struct node *node)
{
    return elimination_cost(node->rows, node->columns) + separation_cost(contribution_rows(node));
}

#endif
