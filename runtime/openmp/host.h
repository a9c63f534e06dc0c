/* The host thread: the one thread that opens Spica's OpenMP parallel regions.
 *
 * A team belongs to the thread that opens it. Opening regions on the caller's thread would change
 * the application's own team, start a team for each calling thread, and in a child of fork() wait
 * for the parent's team. */
#ifndef SPICA_RUNTIME_OPENMP_HOST_H
#define SPICA_RUNTIME_OPENMP_HOST_H

#include "runtime/job.h"

/* Reserves the host thread, for a team with `workers` other threads. If another job has it, this
 * waits or, without `waits`, fails. It also fails if memory or threads are short. On success
 * host_run() must follow. */
spica_status host_reserve(int workers, bool waits);

/* Calls run(job) on the host thread and waits, reporting the job's progress meanwhile. Then it ends
 * the reservation. */
void host_run(void (*run)(struct job *job), struct job *job);

#endif
