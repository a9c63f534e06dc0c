/* Lets a running task share an update with idle workers.
 *
 * A task that chooses pivots among thousands of delayed columns spends most of its time updating
 * the other fully summed columns. It cannot be split beforehand, since its pivots decide those
 * updates. So it offers each large update in strips of columns, and asks the driver for helper
 * tasks. It takes strips itself too, and waits only for those that a helper has begun, so it
 * finishes even if no helper runs. The result does not depend on which worker takes a strip. */
#ifndef SPICA_CODELETS_LDLT_SHARED_UPDATE_H
#define SPICA_CODELETS_LDLT_SHARED_UPDATE_H

#include "runtime/runtime.h"

#include <pthread.h>

/* The update that is on offer. A factorization has one of these, so only one task can share at a
 * time. The lock guards all the fields after it. */
struct shared_update {
    struct event *wanted; /* a task seals this event to ask the driver for helpers */
    pthread_mutex_t lock;
    pthread_cond_t strip_done;   /* signalled when `running` falls to 0 */
    const struct update *update; /* null while there is none */
    int32_t node;                /* the node whose front is being updated */
    int32_t next;                /* the first column that nobody has taken */
    int32_t running;             /* strips under way */
    bool has_asked;              /* `wanted` is sealed, and the driver has not yet answered */
};

/* The initial state, with nothing on offer. When job_next_event() returns `wanted`, the driver must
 * call submit_helpers(). */
static inline struct shared_update shared_update_idle(struct event *wanted)
{
    return (struct shared_update){wanted, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER,
                                  .update = NULL};
}

/* A running task, the place where it may offer its updates, and the node that it works on. */
struct update_offer {
    const struct call *call;
    struct shared_update *shared;
    int32_t node;
};

/* Runs an update, with helpers if it is large and no other is on offer, and returns when it is
 * done. This is the `run` of a struct update_hook whose context is a struct update_offer. */
void run_shared_update(const void *offer, const struct update *update);

/* Answers the event `wanted`. Submits a helper task for each strip that is left, but at most one
 * fewer than the job has workers. The helpers count as tasks of the update's node. */
void submit_helpers(struct task_attributes attributes, struct shared_update *shared);

#endif
