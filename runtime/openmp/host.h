/* The one thread that opens our parallel regions. A team belongs to the thread that opens it, so on
 * the caller's we would change the application's own team, start a team for each caller, and in a
 * child of fork() wait for the parent's. */
#ifndef SPICA_RUNTIME_OPENMP_HOST_H
#define SPICA_RUNTIME_OPENMP_HOST_H

#include "runtime/job.h"

/* Reserves it, for a team with this many other threads. If another job has it, this waits or,
 * without `waits`, fails. On success host_run() must follow. */
spica_status host_reserve(int workers, bool waits);

/* Has it call run(job), reports the job's progress meanwhile, and frees it for the next job. */
void host_run(void (*run)(struct job *job), struct job *job);

#endif
