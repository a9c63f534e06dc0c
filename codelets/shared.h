/* The tasks that both factorizations use. */
#ifndef SPICA_CODELETS_SHARED_H
#define SPICA_CODELETS_SHARED_H

#include "base/index_map.h"
#include "codelets/inputs.h"

/* Sets some tiles of a block column to the entries of A; see load_entries(). */
void submit_init(struct task_attributes attributes, struct inputs *inputs, struct range columns,
                 int32_t shift, struct tiles tiles);

/* A(i,j) -= L(i,k) D L(j,k)^T within a front, over the first `depth` columns. D is that of
 * `pivots`, or the identity if that is null. */
void submit_update(struct task_attributes attributes, struct data *ik, struct data *jk,
                   struct data *ij, struct data *pivots, int32_t depth);

/* A child's outgoing rows and columns, from `origin` of its own front on. In Cholesky it is
 * another rank's partial sum, under the identity map. */
struct contribution {
    struct data *map; /* see layout.h */
    int32_t origin;
    struct tiles tiles; /* of one block column, or a subtree's output */
    int32_t outgoing;
    int32_t roots; /* of the subtree, or 0 */
};

/* Adds the part of it that lands in a block column of the parent. */
void submit_extend_add(struct task_attributes attributes, struct contribution contribution,
                       struct tiles column);

/* That of a triangular solve on a tile, and of an update by the rows `a` and `b`. */
static inline struct work solve_work(const struct data *tile)
{
    const double n = tile->tile.columns;
    return (struct work){entries_of(tile) * n, n * n / 2 + 2 * entries_of(tile), n};
}

static inline struct work update_work(struct range a, struct range b, int32_t depth, int32_t steps)
{
    const double m = range_size(a), n = range_size(b);
    return (struct work){update_flops(a, b, depth), (m + n) * depth + 2 * m * n, steps};
}

/* The entries that a triangle's `columns`, whose rows go on to `end`, add into a block column. */
static inline double landing_entries(const int32_t *map, struct range columns, int32_t end,
                                     const struct data *target)
{
    const struct range landing = landing_in(map, columns, tile_columns(&target->tile));
    return (double)trapezoid_size(end - landing.first, range_size(landing));
}

#endif
