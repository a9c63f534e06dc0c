/* The supernodal Cholesky factorization. */
#ifndef SPICA_LIB_CHOLESKY_CHOLESKY_H
#define SPICA_LIB_CHOLESKY_CHOLESKY_H

#include "codelets/cholesky/tasks.h"
#include "lib/distribute/partials.h"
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

    /* On a cluster. An update to another rank's tile goes into a partial sum, unless the order of
     * the sums is to be kept: then that rank makes it. Each subtree has an output, on loan. */
    bool is_spread, fans_in;
    struct partials partials;
    struct data identity;  /* a map as long as the tallest node */
    struct data elsewhere; /* stands for the partial sums that are no business of this rank */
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

/* Adds what the job's devices need, if it has any. */
spica_status cholesky_equip(struct cholesky *cholesky, const struct job *job);

/* The task flow, for job_run(), and its top priority. */
void cholesky_submit(struct job *job, void *cholesky);
int32_t cholesky_top_priority(const struct plan *plan);

#endif
