/* The functions that the subfolders of runtime/ provide to the code that all runtimes share. That
 * code includes none of their own headers, so that includes go one way. The pool is the process's
 * StarPU instance, whether Spica or the application has started it. */
#ifndef SPICA_RUNTIME_BACKENDS_H
#define SPICA_RUNTIME_BACKENDS_H

#include "config.h"
#include "runtime/job.h"

/* ---- starpu/ ---- */

/* Waits for all jobs, writes all data back to the host, drops every handle, and shuts StarPU down
 * if Spica has started it. */
void pool_stop(void);

/* Whether this process was forked from one that had started StarPU. A fork does not copy StarPU's
 * threads, so the child cannot use it. */
bool pool_lost_in_fork(void);

/* Whether this thread can run a StarPU job. It cannot in such a child, nor if it is a StarPU
 * worker, which must not wait for tasks. */
bool pool_is_reachable(void);

/* Whether the application has started StarPU. */
bool pool_is_theirs(void);

/* Whether this thread can bring data back from the devices: the pool is reachable and still runs.
 * If so, pool_fetch() does that for stale data, from any thread and at any time. */
bool pool_can_fetch(void);
void pool_fetch(struct data *data);

/* Unregisters the data's handle, from any thread and at any time. It waits for the data's tasks,
 * and with `keep_contents` makes the host's copy valid, but does neither unless
 * pool_is_reachable(). */
void pool_unregister(struct data *data, bool keep_contents);

/* ---- openmp/, only if SPICA_HAVE_OPENMP ---- */

/* Ends Spica's OpenMP team, once no job uses it. */
void openmp_stop(void);

/* Waits for the tasks that use the data, if this thread is submitting an OpenMP job. */
void openmp_wait_for(struct data *data);

/* The number of places that the environment has OpenMP bind its threads to, or 0. */
int openmp_places(void);

/* ---- communication/, for a job on several ranks ---- */

/* Starts the job's communication engine. `entered` is the status with which the job entered its
 * runtime. This is collective, and fails on all ranks alike, leaving no engine to close. */
spica_status engine_open(struct job *job, spica_status entered);

/* Advances the vote by which the ranks agree that the job has ended or failed, as far as it can
 * without waiting. The submitting thread calls this whenever it waits. */
void engine_attend(struct job *job);

/* Waits until the job has ended on all ranks, and frees the engine. If the job has failed on any
 * rank, it has then failed on all. */
void engine_close(struct job *job);

/* Brings the data of the task being built to the rank that runs it, as far as this rank is the
 * sender or the receiver. Returns whether that task is this rank's to run. */
bool route_task(struct job *job);

#endif
