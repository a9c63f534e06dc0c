/* How LDL^T stores its results, whose sizes are known only after pivoting.
 *
 * The rows of a front are the columns that its children delayed, child after child, then its own
 * columns, then its contribution-block rows. The first two kinds are its fully summed columns. Its
 * outgoing rows, those that it passes to its parent, are the fully summed columns that it delays in
 * turn, then its contribution-block rows.
 *
 * Below the pruning line (see base/node.h) each subtree has one block of results, and above it each
 * block column has a pivot block. Both are plain bytes, in which each array is aligned for its
 * type. */
#ifndef SPICA_BASE_OUTCOME_H
#define SPICA_BASE_OUTCOME_H

#include "base/node.h"
#include "base/pivots.h"

/* The result of pivoting at one node of a subtree. The subtree's block holds an outcome for each
 * node, then D for all its columns in elimination order, then each node's permutation and its
 * columns of L. */
struct outcome {
    int32_t fully_summed, eliminated; /* the fully summed columns, and how many became pivots */
    int64_t offset;                   /* of the node's permutation in the block, in bytes */
};

/* The outcome at node s of a subtree. In Cholesky, which has no `outcomes`, a node eliminates
 * exactly its own columns. */
static inline struct outcome outcome_in(struct range subtree, const struct node *nodes,
                                        const struct outcome *outcomes, int32_t s)
{
    return outcomes ? outcomes[s - subtree.first]
                    : (struct outcome){nodes[s].columns, nodes[s].columns, 0};
}

/* The bytes of a permutation, padded so that entries may follow it. */
static inline int64_t permutation_bytes(int64_t count)
{
    return round_up(count * (int64_t)sizeof(int32_t), sizeof(int64_t));
}

/* The bytes of a subtree's outcomes. */
static inline int64_t outcomes_bytes(struct range nodes)
{
    return range_size(nodes) * (int64_t)sizeof(struct outcome);
}

/* D, in the block of the subtree that has these nodes. */
static inline void *subtree_d(struct range nodes, void *block)
{
    return (char *)block + outcomes_bytes(nodes);
}

/* A node's permutation of its fully summed columns, in its subtree's block. */
static inline int32_t *permutation_of(struct outcome outcome, void *block)
{
    return (int32_t *)((char *)block + outcome.offset);
}

/* A node's columns of L, in its subtree's block. */
static inline struct tile pivoted_l_of(const struct node *node, struct outcome outcome, void *block)
{
    const int32_t rows = outcome.fully_summed + contribution_rows(node);
    return (struct tile){.items = (char *)block + outcome.offset +
                                  permutation_bytes(outcome.fully_summed),
                         .rows = rows,
                         .columns = outcome.eliminated,
                         .ld = rows};
}

/* The number of columns that a node delays to its parent. */
static inline int32_t delayed_by(struct outcome outcome)
{
    return outcome.fully_summed - outcome.eliminated;
}

/* Writes to `map` the row in the parent's front of each of a node's outgoing rows. The parent gets
 * `received` delayed columns from all its children, and the `delayed` columns of this node start at
 * position `at` among them. `maps` holds the tree's index maps. */
static inline void map_outgoing(const struct node *node, const int32_t *maps, int32_t delayed,
                                int32_t at, int32_t received, int32_t *map)
{
    for (int32_t t = 0; t < delayed; t++)
        *map++ = at + t;
    for (int32_t i = node->columns; i < node->rows; i++)
        *map++ = maps[node->map + i] + received;
}

/* Above the pruning line, each block column of L has a pivot block: this header, then the
 * permutation of its fully summed columns, then their part of D. */
struct pivot_header {
    int32_t fully_summed, eliminated;
    int32_t perturbed; /* the pivots that static pivoting replaced */
    double largest;    /* the largest |l| in the rows that the pivot task saw */
};

/* The size of a pivot block, when an entry of D takes `entry_bytes`. */
static inline int64_t pivot_block_bytes(int32_t fully_summed, int64_t entry_bytes)
{
    return (int64_t)sizeof(struct pivot_header) + permutation_bytes(fully_summed) +
           2 * entry_bytes * fully_summed;
}

/* A view of a pivot block whose header is set. The arrays point into the block. */
static inline struct pivots pivots_in(const struct tile *block)
{
    struct pivot_header *header = block->items;
    char *permutation = (char *)(header + 1);
    return (struct pivots){(int32_t *)permutation,
                           (scalar *)(permutation + permutation_bytes(header->fully_summed)),
                           header->eliminated, header->perturbed, header->largest};
}

#endif
