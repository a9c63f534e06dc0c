/* The pool: the process's one instance of StarPU.
 *
 * Unless the application has started it, it starts on first use and is paused whenever no job runs.
 * A job that asks for other workers or another scheduler then waits for the running jobs, and
 * restarts it; data is registered again on demand. */
#ifndef SPICA_RUNTIME_STARPU_POOL_H
#define SPICA_RUNTIME_STARPU_POOL_H

#include "runtime/backends.h"

/* Starts or resumes StarPU for a job, and fills in job->worker_set, which the caller has allocated.
 * On success pool_leave() must follow. */
spica_status pool_enter(struct job *job);
void pool_leave(void);

#endif
