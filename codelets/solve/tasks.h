/* The tasks of the triangular solves, which sweep the tree up and then down.
 *
 * Each front has a vector with a row for each of its rows, and `width` right-hand sides side by
 * side in a row. Above the pruning line it is cut into segments like the front; a segment is a tile
 * whose columns are those rows. A front's outgoing rows are the ones it does not eliminate. */
#ifndef SPICA_CODELETS_SOLVE_TASKS_H
#define SPICA_CODELETS_SOLVE_TASKS_H

#include "codelets/inputs.h"

enum direction { FORWARD, BACKWARD };

struct sweep {
    enum direction direction;
    int32_t width;
};

struct swept_subtree {
    struct range nodes;
    struct data *l;
    bool pivoted;
    int32_t eliminated;    /* columns */
    struct data *x;        /* the rows of the subtree's columns */
    struct data *outgoing; /* those of its roots, one root after another; null if there are none */
    struct data *stack;    /* scratch for two stacks of `stack_rows` rows */
    int64_t stack_rows;
};

/* The rows that each of the two stacks must hold. `outcomes` is null for Cholesky. */
int64_t sweep_stack_rows(const struct node *nodes, struct range subtree, const void *outcomes);

void submit_sweep_subtree(struct task_attributes attributes, struct sweep sweep,
                          struct inputs *inputs, const struct swept_subtree *subtree);

/* Each step of LDL^T has a segment of its own, with its fully summed columns in pivot order. This
 * fills it from the last step's segment and the front's, either of which may be null, or empties it
 * there.
 */
void submit_sweep_permute(struct task_attributes attributes, struct sweep sweep,
                          struct data *pivots, struct data *step, struct data *leftover,
                          struct data *fresh);

/* x(k) = L(k,k)^-1 x(k), or by the transpose. */
void submit_sweep_diagonal(struct task_attributes attributes, struct sweep sweep, struct data *kk,
                           struct data *x_k);

/* x(i) -= L(i,k) x(k) forward, and x(k) -= L(i,k)^T x(i) backward. */
void submit_sweep_update(struct task_attributes attributes, struct sweep sweep, struct data *ik,
                         struct data *x_k, struct data *x_i);

/* A front's outgoing rows: the last `delayed` of the segment `last`, and the `outer` segments. */
struct outgoing {
    struct data *last;
    int32_t delayed;
    struct tiles cb;
};

/* Adds a child's outgoing rows into its parent's segments going forward, and fetches them from
 * there going backward. `map` has the parent's row for each. */
void submit_sweep_between(struct task_attributes attributes, struct sweep sweep, struct data *map,
                          struct outgoing outgoing, struct tiles parent);

static inline void copy_row(int32_t width, scalar *restrict to, const scalar *restrict from)
{
    for (int32_t c = 0; c < width; c++)
        to[c] = from[c];
}

/* One row's part in that exchange. */
static inline void exchange_row(struct sweep sweep, scalar *restrict child, scalar *restrict parent)
{
    if (sweep.direction == FORWARD)
        for (int32_t c = 0; c < sweep.width; c++)
            parent[c] += child[c];
    else
        copy_row(sweep.width, child, parent);
}

#endif
