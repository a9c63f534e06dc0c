/* What LDL^T stores, where pivoting decides the sizes.
 *
 * The rows of a front are the columns that its children delayed, child after child, then its own
 * columns, then its contribution-block rows. The first two kinds are its fully summed columns. Its
 * outgoing rows are the fully summed columns that it delays in turn, then its contribution-block
 * rows. */
#ifndef SPICA_BASE_OUTCOME_H
#define SPICA_BASE_OUTCOME_H

#include "base/node.h"
#include "base/pivots.h"

/* A subtree's factor is one block: an outcome for each node, then D for all its columns in the
 * order of elimination, then each node's permutation and its columns of L. */
struct outcome {
    int32_t fully_summed, eliminated;
    int64_t offset; /* of the permutation, in doubles */
};

static inline int64_t doubles_for_indices(int64_t count)
{
    return (count + 1) / 2;
}

static inline int64_t subtree_d_offset(struct range nodes)
{
    return range_size(nodes) * (int64_t)(sizeof(struct outcome) / sizeof(double));
}

static inline struct tile pivoted_l_of(const struct node *node, struct outcome outcome,
                                       double *factor)
{
    const int32_t rows = outcome.fully_summed + contribution_rows(node);
    double *l = factor + outcome.offset + doubles_for_indices(outcome.fully_summed);
    return (struct tile){{l}, rows, outcome.eliminated, rows, 0, 0};
}

static inline int32_t delayed_by(struct outcome outcome)
{
    return outcome.fully_summed - outcome.eliminated;
}

/* Writes a node's outgoing rows as rows of its parent's front. The columns that it delayed start
 * at `at` among the `received` that the parent got in all. */
static inline void map_outgoing(const struct node *node, const int32_t *maps, int32_t delayed,
                                int32_t at, int32_t received, int32_t *map)
{
    for (int32_t t = 0; t < delayed; t++)
        *map++ = at + t;
    for (int32_t i = node->columns; i < node->rows; i++)
        *map++ = maps[node->map + i] + received;
}

/* Above the pruning line, each block column of L has a block with this header, then D for its
 * fully summed columns, then their permutation. */
struct pivot_header {
    int32_t fully_summed, eliminated;
    int32_t perturbed;
    double largest; /* |l| among the rows that the task saw */
};

enum { PIVOT_HEADER_DOUBLES = sizeof(struct pivot_header) / sizeof(double) };

static inline int64_t pivot_block_size(int32_t fully_summed)
{
    return PIVOT_HEADER_DOUBLES + 2 * (int64_t)fully_summed + doubles_for_indices(fully_summed);
}

static inline struct pivots pivots_in(const struct tile *block)
{
    const struct pivot_header *header = block->items;
    double *d = block->a + PIVOT_HEADER_DOUBLES;
    return (struct pivots){(int32_t *)(d + 2 * (int64_t)header->fully_summed), d,
                           header->eliminated, header->perturbed, header->largest};
}

#endif
