/* The process's one StarPU.
 *
 * Unless the application has started it, it starts on first use and is paused whenever no job runs.
 * A job that asks for other workers or another scheduler then waits for the running ones, and
 * restarts it; handles come back on demand. */
#ifndef SPICA_RUNTIME_STARPU_POOL_H
#define SPICA_RUNTIME_STARPU_POOL_H

#include "runtime/backends.h"

/* On success the job has its crew, and pool_leave() must follow. */
spica_status pool_enter(struct job *job);
void pool_leave(void);

#endif
