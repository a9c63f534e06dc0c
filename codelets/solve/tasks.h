/* The tasks of the triangular solves. The forward sweep solves L y = b from the leaves up, and the
 * backward sweep solves L^T x = y from the roots down. Neither applies D, which is a task between
 * them.
 *
 * Each front has a vector with a row for each of its rows, and `width` right-hand sides side by
 * side in a row. For a front that is cut into tiles, the vector is cut into segments, one for each
 * block of rows. A segment is stored as a tile of `width` rows, so a row of the vector is a column
 * of that tile. A front's outgoing rows are those that it does not eliminate: its delayed columns,
 * then its contribution-block rows. */
#ifndef SPICA_CODELETS_SOLVE_TASKS_H
#define SPICA_CODELETS_SOLVE_TASKS_H

#include "codelets/inputs.h"

enum direction { FORWARD, BACKWARD };

struct sweep {
    enum direction direction;
    int32_t width; /* the right-hand sides in a row: 1, or a multiple of the kernels' lanes */
};

/* What a sweep over a subtree works on. The struct itself is needed only during submission. */
struct swept_subtree {
    struct range nodes;
    struct data *l;        /* the subtree's part of the factor */
    bool pivoted;          /* whether `l` is a block of LDL^T results (base/outcome.h) */
    int32_t eliminated;    /* the number of columns that the subtree has eliminated */
    struct data *x;        /* the segment with a row for each of the subtree's own columns */
    struct data *outgoing; /* the outgoing rows of its roots, one root after another; or null */
    int64_t stack_rows;

    /* Scratch for two stacks of `stack_rows` rows and, if there is a table, also large enough for
     * the rows that plan_vectors() gives. */
    struct data *stack;
    struct data *table; /* from plan_vectors(); null if the task must stay on the CPU */
};

/* The rows that each of a subtree's two stacks must hold. A front's vector lies on one and those of
 * its children on the other, so none is ever moved. `outcomes` has the result of pivoting at each
 * node (base/outcome.h), or is null for Cholesky. */
int64_t sweep_stack_rows(const struct node *nodes, struct range subtree, const void *outcomes);

/* Sweeps all the nodes of a subtree in one task. The forward sweep writes the outgoing rows, and
 * the backward sweep reads them. */
void submit_sweep_subtree(struct task_attributes attributes, struct sweep sweep,
                          struct inputs *inputs, const struct swept_subtree *subtree);

/* Each step of LDL^T, which pivots on one block column (codelets/ldlt/tasks.h), has a segment of
 * its own, `step`, with a row for each of its fully summed columns in pivot order. Going forward,
 * this fills that segment from `leftover`, the previous step's segment, and from `fresh`, a segment
 * of the front. Going backward, it copies the rows back. One of `leftover` and `fresh` may be null.
 */
void submit_sweep_permute(struct task_attributes attributes, struct sweep sweep,
                          struct data *pivots, struct data *step, struct data *leftover,
                          struct data *fresh);

/* x(k) = L(k,k)^-1 x(k) forward, and x(k) = L(k,k)^-T x(k) backward. In LDL^T the tile may have
 * more rows than columns; see sweep_diagonal.c. */
void submit_sweep_diagonal(struct task_attributes attributes, struct sweep sweep, struct data *kk,
                           struct data *x_k);

/* x(i) -= L(i,k) x(k) forward, and x(k) -= L(i,k)^T x(i) backward. */
void submit_sweep_update(struct task_attributes attributes, struct sweep sweep, struct data *ik,
                         struct data *x_k, struct data *x_i);

/* Where a front's outgoing rows lie: in the last `delayed` rows of the segment `last`, and then in
 * the segments `cb`. `last` is ignored if `delayed` is 0. */
struct outgoing {
    struct data *last;
    int32_t delayed;
    struct tiles cb;
};

/* Adds a child's outgoing rows into its parent's segments going forward, and fetches them from
 * there going backward. `map` has the parent's row for each. */
void submit_sweep_between(struct task_attributes attributes, struct sweep sweep, struct data *map,
                          struct outgoing outgoing, struct tiles parent);

/* x = D^-1 x in the first `count` rows of the segment x. `d` points into the host's copy of
 * `block`. */
void submit_sweep_divide(struct task_attributes attributes, struct data *block, const scalar *d,
                         int32_t count, struct data *x);

/* Fills a segment from `whole` vectors going forward, and copies it to them going backward. The
 * segment holds the columns of the analysis from `first` on. Going backward, the segments must come
 * in the order of their columns. */
void submit_sweep_move(struct task_attributes attributes, enum direction direction,
                       struct inputs *inputs, int32_t first, struct data *segment,
                       struct data *whole);

/* The buffers of a `residual` task; see residual.c. `old` is null if there is no correction. */
struct measured_vectors {
    struct data *b, *x, *r, *norms, *spare, *old;
    uint32_t chosen; /* a bit for each vector that is corrected */
};

/* Corrects and measures at most 32 solutions. The inputs must have row lists. */
void submit_residual(struct task_attributes attributes, struct inputs *inputs,
                     const struct measured_vectors *vectors);

/* Copies one row of a vector to another that does not overlap it. */
static inline void copy_row(int32_t width, scalar *restrict to, const scalar *restrict from)
{
    for (int32_t c = 0; c < width; c++)
        to[c] = from[c];
}

/* Adds a child's row into its parent's going forward, and copies the parent's row to the child's
 * going backward. */
static inline void exchange_row(struct sweep sweep, scalar *restrict child, scalar *restrict parent)
{
    if (sweep.direction == FORWARD)
        for (int32_t c = 0; c < sweep.width; c++)
            parent[c] += child[c];
    else
        copy_row(sweep.width, child, parent);
}

#endif
