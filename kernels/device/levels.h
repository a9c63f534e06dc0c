/* The order in which a device takes the fronts of a subtree: a level at a time, deepest first. A
 * level is at most two batches, of its large fronts and of its small ones, and the fronts of a
 * batch share their launches. A front's place is its position in that order, counted like the nodes
 * themselves. */
#ifndef SPICA_KERNELS_DEVICE_LEVELS_H
#define SPICA_KERNELS_DEVICE_LEVELS_H

#include "base/outcome.h"
#include "kernels/device/source/tables.h"

/* A front of at most this many rows, without delays, is small. */
enum { SMALL_ROWS = 128 };

/* A subtree, or a row of sibling subtrees. `nodes` and `batches` are those of the whole tree. */
struct levels {
    struct range range;
    const struct node *nodes;
    const struct batch_entry *batches;
};

/* Sets the `node` and `place` of a subtree's entries. Within a level, fronts with more flops come
 * first, after the rule that large fronts do. */
void order_levels(const struct node *nodes, struct range subtree, struct batch_entry *batches);

/* Sets the `contribution_offset` of a subtree's entries, after order_levels(). Returns the entries
 * that the subtree's stack needs in Cholesky. */
int64_t plan_level_stack(const struct node *nodes, struct range subtree,
                         struct batch_entry *batches);

/* Sets a subtree's entries of `table`, and returns the rows that all its fronts' vectors take in a
 * sweep. `outcomes` are the subtree's, or null for Cholesky. */
int64_t plan_vectors(const struct node *nodes, struct range subtree, const struct outcome *outcomes,
                     struct vector_entry *table);

static inline const struct node *front_at(const struct levels *levels, int32_t place)
{
    return &levels->nodes[levels->batches[place].node];
}

static inline bool is_small(const struct node *node)
{
    return node->rows <= SMALL_ROWS;
}

/* The places of the batch, and of the level, that holds a place. They are empty, at that place, if
 * it is outside the subtree. */
struct range batch_around(const struct levels *levels, int32_t place);
struct range level_around(const struct levels *levels, int32_t place);

/* Loops over the batches among some places, which are whole batches. */
#define FOR_BATCHES(batch, levels, places)                                                         \
    for (struct range batch = batch_around(levels, (places).first); (batch).first < (places).end;  \
         (batch) = batch_around(levels, (batch).end))

#endif
