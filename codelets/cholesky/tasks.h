/* The tasks of the supernodal Cholesky factorization, which also uses those of shared.h. Each has a
 * file of its own, which lists its buffers. A(i,j) and L(i,j) are tiles of one front. */
#ifndef SPICA_CODELETS_CHOLESKY_TASKS_H
#define SPICA_CODELETS_CHOLESKY_TASKS_H

#include "codelets/shared.h"

/* L(k,k) = chol(A(k,k)), in place. `column` is the tile's first column, in elimination order. A
 * pivot that fails stops the job with SPICA_ERROR_NOT_DEFINITE. `values` is as for
 * access_entry_slice(). */
void submit_factorize(struct task_attributes attributes, struct inputs *inputs, struct data *values,
                      int32_t column, struct pivot_limits limits, struct data *kk);

/* Computes [A11; A21] = [L11; L21] L11^T in place, within a CPU task whose first buffers are the
 * entries of A. `column` is the first column of `a`, in elimination order. It tells the job of any
 * suspect pivot. If a pivot fails, it fails the job at that column and returns false, and the
 * contents of `a` are undefined. */
bool factorize_checked(const struct call *call, const struct tile *a, int32_t column,
                       struct pivot_limits limits);

/* L(i,k) = A(i,k) L(k,k)^-T, in place, for adjacent tiles i. A tile with extended sums comes alone.
 */
void submit_solve(struct task_attributes attributes, struct data *kk, struct tiles ik);

/* The most block columns that one `update_between` task takes. */
enum { DEEPEST_OPERAND = 4 };

/* An operand of an update: the same rows of a few block columns of a node's L. */
struct operand {
    int32_t panels;                      /* the number of block columns */
    struct tiles tiles[DEEPEST_OPERAND]; /* for each, the adjacent tiles that hold the rows */
    struct range rows;                   /* numbered as in the node's front */
};

/* Tiles of an ancestor. Unless `is_wide`, they are of one block column, from the top down but not
 * always adjacent. Wide ones have no extended sums. The array of pointers is needed only during
 * submission. */
struct targets {
    struct data **data;
    int32_t count;
    bool is_wide;
};

/* C(map[i], map[j]) -= (A B^T)(i, j), for the rows i of `a` and j of `b` with i >= j. The operands
 * must have the same block columns, and `targets` must hold every entry of the ancestor's front C
 * that is updated. `map` is the offset of the index map in inputs->maps. */
void submit_update_between(struct task_attributes attributes, struct inputs *inputs,
                           struct operand a, struct operand b, int64_t map, struct targets targets);

/* What a `subtree` task works on. The struct itself is needed only during submission. */
struct subtree {
    struct range nodes;
    struct work work;
    struct pivot_limits limits;
    struct data *stack;  /* scratch */
    struct data *l;      /* receives the subtree's part of L */
    struct data *output; /* receives its roots' contribution blocks; null if they have none */
};

/* Factors a whole subtree in one task, by the multifrontal method. A pivot that fails stops the
 * job, as in submit_factorize(). */
void submit_subtree(struct task_attributes attributes, struct inputs *inputs,
                    const struct subtree *subtree);

/* Adds the contribution blocks in a subtree's output buffer into tiles of an ancestor. `links` is
 * the range of inputs->links that lead from the subtree's roots to that ancestor. */
void submit_assemble(struct task_attributes attributes, struct inputs *inputs, struct data *output,
                     struct range links, struct targets targets);

#endif
