/* The tasks of the selected inversion of a Cholesky factor, from the root down.
 *
 * A node above the pruning line has a square front of the inverse, in strips of rows that are cut
 * like its tiles; see kernels/cpu/invert.h. These tasks stay on the CPU. Each that finishes some
 * columns writes their entries on A's pattern to `selected`, which has one for each slot. */
#ifndef SPICA_CODELETS_INVERSE_TASKS_H
#define SPICA_CODELETS_INVERSE_TASKS_H

#include "codelets/inputs.h"

/* Gives a strip of a node's contribution-block rows its outer columns, from the parent's strips. */
void submit_invert_gather(struct task_attributes attributes, struct inputs *inputs,
                          struct tiles parent, struct data *strip);

void submit_invert_panel(struct task_attributes attributes, struct tiles l, struct data *y);
void submit_invert_below(struct task_attributes attributes, struct data *y, struct data *strip,
                         struct data *own);
void submit_invert_diagonal(struct task_attributes attributes, struct inputs *inputs,
                            struct data *y, struct data *own, scalar *selected);

struct inverted_subtree {
    struct range nodes;
    struct work work;
    struct data *l;
    struct tiles parent;
    struct data *stack; /* scratch */
    int64_t stack_size; /* that the factorization needs, after which come the fronts */
};

/* The entries that a subtree's fronts need beyond that. */
int64_t inverted_subtree_room(const struct node *nodes, struct range subtree);

void submit_invert_subtree(struct task_attributes attributes, struct inputs *inputs,
                           const struct inverted_subtree *subtree, scalar *selected);

/* For those tasks, whose first buffers are the entries of A: a strip's part of `selected`. */
void select_entries(const struct call *call, const struct node *node, const struct tile *strip,
                    scalar *selected);

#endif
