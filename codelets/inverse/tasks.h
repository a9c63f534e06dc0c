/* The tasks of the selected inversion, which computes Z = A^-1 on the pattern of a Cholesky factor
 * by Takahashi's recurrence, from the root down. kernels/cpu/invert.h has the formulas.
 *
 * A node above the pruning line has a square front of Z, with both triangles. It is cut into
 * strips: a strip has one block of the front's rows, and all its columns. For block column k of L,
 * `own` is strip k, and `y` is a workspace with the rows of that strip and its columns from the
 * diagonal on.
 *
 * These tasks stay on the CPU. Each that finishes some columns of Z copies their entries on A's
 * pattern to the caller's array `selected`, which is indexed like inputs->values. */
#ifndef SPICA_CODELETS_INVERSE_TASKS_H
#define SPICA_CODELETS_INVERSE_TASKS_H

#include "codelets/inputs.h"

/* Fills in Z22 for one strip of contribution-block rows: copies its contribution-block columns from
 * the strips of the parent's front. The node is attributes.node. */
void submit_invert_gather(struct task_attributes attributes, struct inputs *inputs,
                          struct tiles parent, struct data *strip);

/* Sets `y` to [-L11^-T, Y^T], where `l` is the block column [L11; L21] and Y = L21 L11^-1. */
void submit_invert_panel(struct task_attributes attributes, struct tiles l, struct data *y);

/* Computes the rows of Z21 = -Z22 Y in a strip below `own`, and writes their transpose to `own`. */
void submit_invert_below(struct task_attributes attributes, struct data *y, struct data *strip,
                         struct data *own);

/* Computes Z11 = (L11 L11^T)^-1 - Y^T Z21 in `own`, and copies that strip's entries to `selected`.
 * Submit it after submit_invert_below() for each strip below. The node is attributes.node. */
void submit_invert_diagonal(struct task_attributes attributes, struct inputs *inputs,
                            struct data *y, struct data *own, scalar *selected);

/* What the inversion of a subtree works on. The struct itself is needed only during submission. */
struct inverted_subtree {
    struct range nodes;
    struct work work;    /* of the subtree's factorization */
    struct data *l;      /* the subtree's part of L */
    struct tiles parent; /* the strips of its parent's front; none if it has no parent */
    struct data *stack;  /* scratch of stack_size + inverted_subtree_room() entries */
    int64_t stack_size;  /* the entries of stack that the subtree's factorization needs */
};

/* The entries of scratch that a subtree needs beyond stack_size, for its largest front of Z and a
 * workspace `y`. */
int64_t inverted_subtree_room(const struct node *nodes, struct range subtree);

/* Computes Z for all the nodes of a subtree in one task, and copies their entries to `selected`. */
void submit_invert_subtree(struct task_attributes attributes, struct inputs *inputs,
                           const struct inverted_subtree *subtree, scalar *selected);

/* Copies to `selected` the entries of Z in a finished strip that lie on A's pattern. The strip's
 * rows must be among the node's own columns, and the task's first buffers the entries of A. */
void select_entries(const struct call *call, const struct node *node, const struct tile *strip,
                    scalar *selected);

#endif
