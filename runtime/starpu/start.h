/* Starting StarPU without a trace in the process: no output, no signal handler, no need of a home
 * directory, and no change to the environment. */
#ifndef SPICA_RUNTIME_STARPU_START_H
#define SPICA_RUNTIME_STARPU_START_H

#include "runtime/starpu/selection.h"

/* StarPU aborts when its own allocations fail, so this much address space is kept free for it. */
enum { POOL_HEADROOM = 32 << 20 };

/* Starts StarPU with the request's workers and scheduler. The caller holds the lock of pool.c.
 * After a failure StarPU is not running. */
spica_status start_quietly(const struct worker_request *request);

/* The devices of the latest start. */
const struct selection *start_selection(void);

#endif
