/* The process's one StarPU.
 *
 * Unless the application has started it, it starts on first use and is paused whenever no job runs.
 * A job that asks for other workers or another scheduler then waits for the running ones, and
 * restarts it; handles come back on demand. */
#ifndef SPICA_RUNTIME_STARPU_POOL_H
#define SPICA_RUNTIME_STARPU_POOL_H

#include "runtime/job.h"

/* On success the job has its crew, and pool_leave() must follow. */
spica_status pool_enter(struct job *job);
void pool_leave(void);

/* See runtime_stop(). */
void pool_stop(void);

/* Whether this is the child of a process that had a pool, whose threads were not copied. */
bool pool_lost_in_fork(void);

/* False there, and on a thread of StarPU's own, which must not wait for tasks. */
bool pool_is_reachable(void);

/* Whether the application has started StarPU. */
bool pool_is_theirs(void);

/* Drops the data's handle, from any thread and at any time. */
void pool_unregister(struct data *data, bool keep_contents);

#endif
