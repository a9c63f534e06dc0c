/* The cost model of the analysis: the time that a front takes, measured in flops of the update
 * kernel. The constants are those of no particular machine, so that the assembly tree, and with it
 * the arithmetic, is the same on all machines. */
#ifndef SPICA_BASE_COST_H
#define SPICA_BASE_COST_H

#include "base/node.h"
#include "base/numbers.h"

enum {
    COST_OF_ENTRY = 40,        /* to clear, write and later read an entry of L */
    COST_OF_CONTRIBUTION = 24, /* to write a contribution-block entry and add it to the parent */
    COST_OF_FRONT = 3000,      /* a front's overhead: calls, and partly filled register blocks */
};

/* A problem that costs less than this is not worth starting workers for. */
enum { LEAST_PARALLEL_COST = 100000000 };

/* The cost of eliminating the first `columns` columns of a front of order `rows`. */
static inline double elimination_cost(int32_t rows, int32_t columns)
{
    return trapezoid_flops(rows, columns) + COST_OF_ENTRY * (double)trapezoid_size(rows, columns);
}

/* The cost of keeping a node with `cb` contribution-block rows as a front of its own, which merging
 * it into its parent would save. */
static inline double separation_cost(int32_t cb)
{
    return COST_OF_FRONT + COST_OF_CONTRIBUTION * (double)triangle_size(cb);
}

static inline double node_cost(const struct node *node)
{
    return elimination_cost(node->rows, node->columns) + separation_cost(contribution_rows(node));
}

#endif
