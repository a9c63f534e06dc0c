/* The tasks that both Cholesky and LDL^T use, and estimates of their work.
 *
 * Each submit function in codelets/ submits to attributes.job, and returns no status: a failure
 * marks the job (runtime/runtime.h). The data that it is given must outlive the task. A task's own
 * file lists its buffers, with the access modes R (read), W (write) and RW (both). */
#ifndef SPICA_CODELETS_SHARED_H
#define SPICA_CODELETS_SHARED_H

#include "base/index_map.h"
#include "codelets/inputs.h"

/* Sets adjacent tiles of a block column to the entries of A. `columns` and `shift` are as for
 * load_entries(); with no columns, the task only zeroes the tiles. `values` is as for
 * access_entry_slice(). */
void submit_init_from(struct task_attributes attributes, struct inputs *inputs, struct data *values,
                      struct range columns, int32_t shift, struct tiles tiles);

static inline void submit_init(struct task_attributes attributes, struct inputs *inputs,
                               struct range columns, int32_t shift, struct tiles tiles)
{
    submit_init_from(attributes, inputs, &inputs->values, columns, shift, tiles);
}

/* A(i,j) -= L(i,k) D L(j,k)^T within a front, over the first `depth` columns of block column k. D
 * is that of the pivot block `pivots` (base/outcome.h), or the identity if that is null. */
void submit_update(struct task_attributes attributes, struct data *ik, struct data *jk,
                   struct data *ij, struct data *pivots, int32_t depth);

/* A part of what a child passes to its parent in LDL^T: the lower triangle of its outgoing rows,
 * which are its delayed columns and then its contribution-block rows. Cholesky uses this struct
 * only to add another rank's partial sum to a tile, under the identity map. */
struct contribution {
    struct data *map; /* int32_t: the parent's row for each outgoing row, then each root's order */
    int32_t origin;   /* the row of the child's front that is its first outgoing row */
    struct tiles tiles; /* of one block column of the child, or a subtree's output buffer */
    int32_t outgoing;   /* the number of outgoing rows */
    int32_t roots;      /* the number of the subtree's roots, or 0 if the child is tiled */
    bool commutes;      /* whether it may be added in any order with the updates of its target */
};

/* Adds into `column`, some tiles of one block column of the parent, the entries of a contribution
 * that land in them. */
void submit_extend_add(struct task_attributes attributes, struct contribution contribution,
                       struct tiles column);

/* The work of a triangular solve on one tile. */
static inline struct work solve_work(const struct data *tile)
{
    const double n = tile->tile.columns;
    return (struct work){entries_of(tile) * n, n * n / 2 + 2 * entries_of(tile), n};
}

/* The work of C -= A B^T, where A and B are the rows `a` and `b` of `depth` columns of L. */
static inline struct work update_work(struct range a, struct range b, int32_t depth, int32_t steps)
{
    const double m = range_size(a), n = range_size(b);
    return (struct work){update_flops(a, b, depth), (m + n) * depth + 2 * m * n, steps};
}

/* How many entries of a lower triangle the map sends into the block column of `target`, counting
 * only the triangle's `columns`. Its rows end at `end`. */
static inline double landing_entries(const int32_t *map, struct range columns, int32_t end,
                                     const struct data *target)
{
    const struct range landing = landing_in(map, columns, tile_columns(&target->tile));
    return (double)trapezoid_size(end - landing.first, range_size(landing));
}

#endif
