/* The tasks of the multifrontal LDL^T factorization, which also uses those of shared.h.
 *
 * A step eliminates what it can from a window of fully summed columns: those left over from the
 * step before, and the next block column of the front. It writes new tiles and only reads the old
 * ones, which are thereby its backup. */
#ifndef SPICA_CODELETS_LDLT_TASKS_H
#define SPICA_CODELETS_LDLT_TASKS_H

#include "base/heap.h"
#include "base/outcome.h"
#include "codelets/ldlt/shared_update.h"
#include "codelets/shared.h"
#include "kernels/cpu/pivoting.h"

#include <stdatomic.h>

/* What the tasks that stay on the CPU share through a pointer. */
struct pivoting_context {
    struct heap heap;
    enum pivoting method;
    struct pivot_rule rule; /* its `zeros` and `resort` are set for each front */
    struct shared_update shared;

    /* The work that delays have added, in flops, and how much of it stops the job. */
    _Atomic int64_t excess;
    int64_t tolerated;
};

/* How a front chooses pivots when it does not first try its diagonal tile alone. */
enum selection selection_for(enum pivoting method, bool has_rows_below);

/* `checked` says that the pivots will be tested afterwards on the rows that were not seen. */
struct pivot_rule rule_for(const struct pivoting_context *context, enum selection selection,
                           bool is_last, bool checked);

/* STATUS_RETRY if there has been excessive delays. */
spica_status check_delays(const struct pivoting_context *context);

/* Accounts for a front that has received delayed columns. Fails the job on a flood of them. */
void charge_delays(struct job *job, struct pivoting_context *context, const struct node *node,
                   int32_t received);

/* The tiles that hold a step's window before it: two block columns, either of which may be empty.
 * Both start at the window's diagonal block, and end with the same blocks of rows. */
struct window {
    struct tiles leftover, fresh;
};

/* A step's own data. */
struct step {
    struct window from;
    struct tiles tiles; /* the diagonal tile first */
    struct data *pivots;
};

/* Gives a task the window's tiles that hold the rows of the step's tile number i. Returns how
 * many. */
int32_t access_window(struct job *job, const struct step *step, int32_t i);

/* Copies the columns `columns` of a tile from the window's tiles `from`, permuted. */
void gather_columns(const struct tile *from, int32_t count, const int32_t *permutation,
                    struct range columns, const struct tile *to);

/* Chooses pivots and writes the diagonal tile; with SELECT_ON_ALL, the other tiles too. */
void submit_pivot(struct task_attributes attributes, struct pivoting_context *context,
                  const struct step *step, enum selection selection, struct pivot_rule rule);

/* Applies the pivots to tile i, and writes the largest |l| of each column to `verdict`. */
void submit_apply(struct task_attributes attributes, const struct step *step, int32_t i, real small,
                  struct data *column_maxima);

/* Gives tile i back its columns from `accepted` on, updated by those before. */
void submit_restore(struct task_attributes attributes, const struct step *step, int32_t i,
                    int32_t accepted);

/* How many pivots a step's `pivot` task chose, and how many of those stand. */
struct settlement {
    int32_t chosen, accepted;
};

/* Once a step's tasks are done: accepts the leading pivots under which no |l| exceeds `bound`, and
 * adds them to the tally. column_maxima[i] is what `apply` wrote for tile i; if the array is null,
 * the pivots were tested on all rows as they were chosen, and all stand. */
struct settlement settle_step(const struct step *step, struct data *column_maxima, double bound,
                              struct tally *tally);

/* After the job: copies the entries of a block column that lie in the tile `to`. */
void copy_block_column(struct tiles column, const struct tile *to);

/* A subtree's results, which are blocks of the heap. */
struct subtree_result {
    struct growing l, output;
    int32_t eliminated;
    struct tally tally;
};

struct pivoted_subtree {
    struct range nodes;
    struct work work;
    int64_t l_size, stack_size; /* without delays */
    struct pivoting_context *context;
    struct subtree_result *result;
    const struct data *output; /* which the driver will make of the result */
};

void submit_pivoted_subtree(struct task_attributes attributes, struct inputs *inputs,
                            const struct pivoted_subtree *subtree);

#endif
