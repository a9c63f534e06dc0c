/* An update that a running task shares with idle workers.
 *
 * A task that chooses pivots among thousands of delayed columns spends most of its time updating
 * the other fully summed columns, and cannot be split beforehand, since its pivots decide those
 * updates. So it offers each large update in strips of columns, and asks the driver for helper
 * tasks. It takes strips itself too, and waits only for those that a helper has begun: if none
 * comes, nothing is lost. Who takes a strip does not change its bits. */
#ifndef SPICA_CODELETS_LDLT_SHARED_UPDATE_H
#define SPICA_CODELETS_LDLT_SHARED_UPDATE_H

#include "runtime/runtime.h"

#include <pthread.h>

/* One for each factorization. It holds one update at a time. */
struct shared_update {
    struct event *wanted; /* posted when helpers are wanted */
    pthread_mutex_t lock;
    pthread_cond_t strip_done;
    const struct update *update; /* null while there is none */
    int32_t node;                /* whose front it is in */
    int32_t next;                /* the first column that nobody has taken */
    int32_t running;             /* strips under way */
    bool has_asked;              /* `wanted` is posted and not yet answered */
};

static inline struct shared_update shared_update_idle(struct event *wanted)
{
    return (struct shared_update){wanted, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER,
                                  .update = NULL};
}

/* A task, and where it may offer its updates. */
struct update_offer {
    const struct call *call;
    struct shared_update *shared;
    int32_t node;
};

/* The `run` of an update hook whose context is an update offer. */
void run_shared_update(const void *offer, const struct update *update);

/* The driver's answer to `wanted`: submits a helper for each worker but one, as a task of the
 * update's node. */
void submit_helpers(struct task_attributes attributes, struct shared_update *shared);

#endif
