/* The supernodal Cholesky factorization. */
#ifndef SPICA_LIB_CHOLESKY_CHOLESKY_H
#define SPICA_LIB_CHOLESKY_CHOLESKY_H

#include "codelets/cholesky/tasks.h"
#include "lib/distribute/updates.h"
#include "lib/storage/layout.h"

/* All its memory, which is known from the analysis and kept from one factorization to the next. */
struct cholesky {
    struct layout *layout;
    void *arena; /* L, then the outputs */
    int64_t arena_bytes;
    int32_t outputs;
    struct data *output;
    struct data stack;
    struct data batches; /* made when a job first has devices */

    struct update_routes routes;

    /* On a cluster each subtree has an output of its own, which like all data on its way between
     * ranks lies in a temporary buffer. */
    bool is_spread;
    struct heap temporaries;
    int64_t temporary_budget;

    /* For the submission. */
    struct pivot_limits limits;
    bool *initialized;     /* each unit */
    bool *touched;         /* each block of rows of the tallest node */
    struct data **targets; /* as many */
};

/* Gives the layout its tiles, and memory to this rank's. Free it after a failure too, and after the
 * layout. */
spica_status cholesky_create(struct cholesky *cholesky, struct layout *layout);
void cholesky_free(struct cholesky *cholesky);

static inline struct data *cholesky_output(const struct cholesky *cholesky, int32_t u)
{
    return &cholesky
                ->output[cholesky->is_spread ? u : cholesky->layout->analysis->plan.unit[u].output];
}

/* Readies the memory for a factorization in this job, and adds what the job's devices need. */
void cholesky_begin(struct cholesky *cholesky, struct job *job);

/* The task flow, for job_run(), and its top priority. */
void cholesky_submit(struct job *job, void *cholesky);
int32_t cholesky_top_priority(const struct plan *plan);

#endif
