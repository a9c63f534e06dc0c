/* The tasks of the multifrontal LDL^T factorization, which also uses those of shared.h. The
 * pivoting methods are those of Hogg, "Pivoting for matrix factorizations on manycore
 * architectures" (2014).
 *
 * A front above the pruning line is factored in steps. A step eliminates what it can from its
 * window of fully summed columns: the leftover columns, which the previous step did not eliminate,
 * and usually the next block column of the front. It writes new tiles and only reads the old ones,
 * which therefore serve as its backup if pivots fail the a posteriori test.
 *
 * A step is a `pivot` task and, unless that writes all tiles, an `apply` task for each tile below
 * the diagonal. The driver then calls settle_step(), and submits `restore` and `update` tasks. */
#ifndef SPICA_CODELETS_LDLT_TASKS_H
#define SPICA_CODELETS_LDLT_TASKS_H

#include "base/heap.h"
#include "base/outcome.h"
#include "codelets/ldlt/shared_update.h"
#include "codelets/shared.h"
#include "kernels/cpu/pivoting.h"
#include "kernels/device/pivoted.h"

#include <stdatomic.h>

/* The state of one factorization, which its CPU tasks reach through a pointer. */
struct pivoting_context {
    struct heap heap; /* holds the fronts, the factor and the tasks' workspace */
    enum pivoting method;
    struct pivot_rule rule; /* rule_for() sets `zeros` and `resort` in a copy of this */
    struct shared_update shared;

    /* The cost that delays have added, in flops, and the most that is allowed before the job
     * stops. */
    _Atomic int64_t excess;
    int64_t tolerated;
};

/* Which rows the threshold tests of a method see. For a posteriori pivoting this gives threshold
 * partial pivoting, as subtrees use; in a tiled front the driver makes its own choice. */
enum selection selection_for(enum pivoting method, bool has_rows_below);

/* The context's pivot rule, completed for one block column. `is_last` says that no rows lie below
 * it, so that no column can be delayed. `checked` says that the pivots will be tested afterwards on
 * the rows that the selection does not see. */
struct pivot_rule rule_for(const struct pivoting_context *context, enum selection selection,
                           bool is_last, bool checked);

/* Returns STATUS_RETRY, with a message, if delays have added more cost than is tolerated. */
spica_status check_delays(const struct pivoting_context *context);

/* Adds to the context's `excess` the cost that `received` delayed columns add to a node. If the
 * total is then more than is tolerated, it fails the job with STATUS_RETRY. It returns the cost.
 * Any thread may call it. */
int64_t charge_delays(struct job *job, struct pivoting_context *context, const struct node *node,
                      int32_t received);

/* The tiles that hold a step's window before the step: those of the previous step, if it left any
 * columns, and a block column of the front. Either may be empty. Each starts with its own diagonal
 * tile, and both end with the same blocks of rows. */
struct window {
    struct tiles leftover, fresh;
};

/* The data of one step, whose window has p columns. */
struct step {
    struct window from;
    struct tiles tiles;  /* its new tiles, p columns wide; the first is the p by p diagonal tile */
    struct data *pivots; /* its pivot block (base/outcome.h), for P and D */
};

/* Adds to the task being declared, for reading, the window's tiles that hold the rows of the step's
 * tile i. Returns their number: up to three for the diagonal tile, else one or two. */
int32_t access_window(struct job *job, const struct step *step, int32_t i);

/* Sets column k of `to`, a tile below the diagonal, to column permutation[k] of the window, for
 * each k in `columns`. `from` is the window's `count` tiles, one or two, in the rows of `to`. */
void gather_columns(const struct tile *from, int32_t count, const int32_t *permutation,
                    struct range columns, const struct tile *to);

/* Chooses pivots in the window, and writes the step's pivot block and diagonal tile. With
 * SELECT_ON_ALL it writes the other tiles too. If the context's heap has no room for its workspace,
 * the task fails the job. */
void submit_pivot(struct task_attributes attributes, struct pivoting_context *context,
                  const struct step *step, enum selection selection, struct pivot_rule rule);

/* Computes L in the step's tile i > 0, for the columns that the `pivot` task eliminated. Writes the
 * largest |l| under each pivot to `column_maxima`, an array of p reals. Under a zero pivot, that is
 * infinite if an entry was larger than `small`. */
void submit_apply(struct task_attributes attributes, const struct step *step, int32_t i, real small,
                  struct data *column_maxima);

/* Copies the columns from `accepted` on back from the window into the step's tile i, permuted, and
 * updates them by the accepted pivots. The diagonal tile needs this only if pivots were rejected,
 * and must then be submitted before the other tiles. */
void submit_restore(struct task_attributes attributes, const struct step *step, int32_t i,
                    int32_t accepted);

/* How many columns a step's `pivot` task eliminated, and how many of those were accepted. */
struct settlement {
    int32_t chosen, accepted;
};

/* The a posteriori test, for the driver to call once a step's `pivot` and `apply` tasks are done.
 * It accepts the leading pivots under which no |l| exceeds `bound`, and adds them to the tally.
 * column_maxima[i] is what `apply` wrote for tile i. Pass null if the pivots were tested on all
 * rows as they were chosen; all are then accepted. */
struct settlement settle_step(const struct step *step, struct data *column_maxima, double bound,
                              struct tally *tally);

/* After the job: copies into `to` the entries of a block column, on and below the diagonal, that it
 * shares with that tile. */
void copy_block_column(struct tiles column, const struct tile *to);

/* The results of a subtree. `l` has its permutations, L and D, laid out as in base/outcome.h.
 * `output` has a packed triangle of the outgoing rows of each root. Both are blocks of the
 * context's heap, which pass to the driver. */
struct subtree_result {
    struct growing l, output;
    int32_t eliminated; /* the number of columns that became pivots */
    struct tally tally;
    enum pivoted_ending ending; /* on a device, which leaves `l` and `output` empty */
};

/* The arguments of a `pivoted_subtree` task, which keeps a copy of them. */
struct pivoted_subtree {
    struct range nodes;
    struct work work;
    int64_t l_size, stack_size; /* in entries, as the analysis predicts them without delays */
    struct pivoting_context *context;
    struct subtree_result *result; /* for the task to fill in */
    const struct data *output;     /* will describe result->output; used only for the profile */
};

/* Factors a whole subtree with pivoting, in one task. The task fails the job if the heap is
 * exhausted or delays are excessive. The result is then incomplete, and its blocks stay in the heap
 * until that is reset. */
void submit_pivoted_subtree(struct task_attributes attributes, struct inputs *inputs,
                            const struct pivoted_subtree *subtree);

/* The arguments of that task on a device. Its buffers have the sizes that `room` gives. */
struct offloaded_subtree {
    struct range nodes;
    struct work work;
    struct pivoting_context *context;
    struct pivoted_room *room; /* for the task to enlarge, if it runs out */
    struct subtree_result *result;
    struct data *block, *scratch;
    struct data *output; /* null if the roots have no parent */
};

/* Whether a job's devices can take a subtree whose own buffers have this many entries. */
bool may_offload_subtree(const struct job *job, const struct inputs *inputs, int64_t entries);

/* As submit_pivoted_subtree(), on a device, if may_offload_subtree(). The attributes must keep the
 * task from the cores. Afterwards the outcomes and D are valid in the host's copy of the block,
 * wherever the rest is. If the result says that the room ran out, the task has had no other effect.
 */
void submit_offloaded_subtree(struct task_attributes attributes, struct inputs *inputs,
                              const struct offloaded_subtree *subtree);

#endif
