/* The supernodal Cholesky factorization: its memory and its task flow. A unit is a tiled node or a
 * pruned subtree; see lib/analyse/plan.h. */
#ifndef SPICA_LIB_CHOLESKY_CHOLESKY_H
#define SPICA_LIB_CHOLESKY_CHOLESKY_H

#include "codelets/cholesky/tasks.h"
#include "lib/distribute/updates.h"
#include "lib/storage/layout.h"

/* The most tiles that one task of a device adds into, and the most block columns among them. */
enum { WIDE_TARGETS = 56, WIDE_COLUMNS = 8 };

/* The memory of a Cholesky factorization. Its sizes are known from the analysis, and it is kept
 * from one factorization to the next. */
struct cholesky {
    struct layout *layout;

    /* This rank's part of L and, unless `is_spread`, the output buffers. What devices own comes
     * after the first `shared_bytes`, and its pages are touched only if it is fetched. */
    void *arena;
    int64_t arena_bytes, shared_bytes;

    int32_t outputs;
    struct data *output; /* `outputs` buffers for the contribution blocks of subtrees' roots */

    /* Each worker's stack of contribution blocks within a subtree. The subtrees that devices own
     * are larger, and have a stack of their own: stack[true]. */
    struct data stack[2];
    bool has_level_stacks; /* whether both have been enlarged for the order of the levels */

    /* Each unit's slice of the values of A, if the cores take the subtrees, so that a device gets
     * only those of its own nodes. Otherwise there are none. */
    struct data *values;
    int32_t slices;

    struct update_routes routes;

    /* Whether the factor is spread over several ranks. If so, each subtree has an output of its
     * own, which lies in a temporary buffer, like all data in transit between ranks. The other two
     * fields are for the caller to put in the job's settings. */
    bool is_spread;
    struct heap temporaries;
    int64_t temporary_budget;

    /* Used while tasks are submitted. The caller sets `limits` before each factorization. */
    struct pivot_limits limits;
    bool *initialized;     /* for each unit, whether init_node() has been called */
    bool *touched;         /* workspace, with an item for each block row of the tallest node */
    struct data **targets; /* workspace of the same length, or of WIDE_TARGETS */
};

/* Describes every block of L in a layout that is fresh from layout_create(), and allocates those
 * that this rank holds. The memory belongs to `cholesky`. Call cholesky_free() after a failure too,
 * and always after layout_free(), which drops the handles to that memory. */
spica_status cholesky_create(struct cholesky *cholesky, struct layout *layout);
void cholesky_free(struct cholesky *cholesky);

/* The buffer that receives the contribution blocks of subtree u's roots. */
static inline struct data *cholesky_output(const struct cholesky *cholesky, int32_t u)
{
    return &cholesky
                ->output[cholesky->is_spread ? u : cholesky->layout->analysis->plan.unit[u].output];
}

/* The values of A that the tasks of node u read. */
static inline struct data *cholesky_values(const struct cholesky *cholesky, int32_t u)
{
    return cholesky->values ? &cholesky->values[u] : &cholesky->layout->inputs.values;
}

/* The first step of cholesky_submit(). Resets the state of the last factorization and, if the job
 * has devices, pins the memory and sends them the tree. If memory is short, it fails the job. */
void cholesky_begin(struct cholesky *cholesky, struct job *job);

/* Submits the whole factorization of the layout's values. Pass it to job_run(), with a struct
 * cholesky as the context. If the job fails, the entries of L are undefined, but another job may
 * follow. */
void cholesky_submit(struct job *job, void *cholesky);

/* The highest priority of any task in that flow, for the settings of the job. */
int32_t cholesky_top_priority(const struct plan *plan);

#endif
