/* The process's one pool of StarPU workers, and the handles registered with it.
 *
 * It starts on first use and is paused whenever no job runs. A job that asks for other workers or
 * another scheduler waits for the running ones, then restarts it; handles come back on demand. */
#ifndef SPICA_CODELETS_RUNTIME_STARPU_POOL_H
#define SPICA_CODELETS_RUNTIME_STARPU_POOL_H

#include "codelets/runtime/runtime.h"

/* A worker's scratch is this much larger than asked, so that it can start on a cache line. */
enum { SCRATCH_ALIGNMENT = 64 };

/* On success `granted` is the number of CPU workers, and pool_leave() must follow. */
spica_status pool_enter(int workers, const char *scheduler, int *granted);
void pool_leave(void);

/* Whether this is the child of a process that had a pool, whose threads were not copied. */
bool pool_lost_in_fork(void);

/* The data's handle, registered if need be, or null if memory is short. Only within a job. */
void *pool_handle(struct data *data);
void pool_unregister(struct data *data);

#endif
