/* The tasks of the supernodal Cholesky factorization. Each has a file of its own. */
#ifndef SPICA_CODELETS_CHOLESKY_TASKS_H
#define SPICA_CODELETS_CHOLESKY_TASKS_H

#include "codelets/shared.h"

/* A pivot counts as positive if it is more than `least` times its diagonal entry in A. */
struct pivot_limits {
    double tolerance;
    double graded; /* see pivot_is_suspect() */
};

/* L(k,k) = chol(A(k,k)). `column` is the tile's first, in elimination order. */
void submit_factorize(struct task_attributes attributes, struct inputs *inputs, int32_t column,
                      struct pivot_limits limits, struct data *kk);

/* Factors a tile in that way, for a task whose first buffers are the entries of A, and tells the
 * job of suspect pivots. False if it has failed the job. */
bool factorize_checked(const struct call *call, const struct tile *a, int32_t column,
                       struct pivot_limits limits);

/* L(i,k) = A(i,k) L(k,k)^-T */
void submit_solve(struct task_attributes attributes, struct data *kk, struct data *ik);

/* The same rows of a few block columns, and the tiles of each that hold them. */
enum { DEEPEST_OPERAND = 4 };
struct operand {
    int32_t panels;
    struct tiles tiles[DEEPEST_OPERAND];
    struct range rows;
};

/* Tiles of one block column of an ancestor, in order but not always adjacent. */
struct targets {
    struct data **data;
    int32_t count;
};

/* The update of an ancestor's tiles by A B^T, through the map at offset `map`. */
void submit_update_between(struct task_attributes attributes, struct inputs *inputs,
                           struct operand a, struct operand b, int64_t map, struct targets targets);

struct subtree {
    struct range nodes;
    struct work work;
    struct pivot_limits limits;
    struct data *stack;   /* scratch */
    struct data *batches; /* struct batch_entry; read only by a job with devices */
    struct data *l;
    struct data *output; /* for the contributions of its roots, or null if they have none */
};

/* Factors a whole subtree, by a multifrontal sweep. */
void submit_subtree(struct task_attributes attributes, struct inputs *inputs,
                    const struct subtree *subtree);

/* Adds a subtree's output into an ancestor's tiles, along `links`. */
void submit_assemble(struct task_attributes attributes, struct inputs *inputs, struct data *output,
                     struct range links, struct targets targets);

#endif
