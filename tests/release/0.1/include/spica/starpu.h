/* Spica for applications that use StarPU themselves, or bring a scheduler of their own.
 * They must link the same StarPU as Spica. */
#ifndef SPICA_STARPU_H
#define SPICA_STARPU_H

#include <spica/spica.h>

#ifdef __cplusplus
extern "C" {
#endif

struct starpu_sched_policy;
struct starpu_task;

/* In place of a context: withdraws the one that was named. */
#define SPICA_STARPU_NO_CONTEXT (~0U)

/* Runs the tasks in a scheduling context of the StarPU that the application has started; 0 is the
 * initial one. Spica takes all its CPU workers, and its devices as far as the options `cuda` and
 * `opencl` allow. It waits only for its own tasks, and leaves StarPU running or paused as it was.
 *
 * Spica keeps data handles and device state between calls, so call spica_stop_workers() before
 * starpu_shutdown(). */
SPICA_API spica_status spica_options_set_starpu_context(spica_options *options, unsigned context);
SPICA_API spica_status spica_factor_set_starpu_context(spica_factor *factor, unsigned context);

/* Gives the StarPU that Spica starts this policy, in place of the option `scheduler`. It must stay
 * valid until spica_stop_workers(), and honour starpu_worker_can_execute_task(). Null withdraws it.
 */
SPICA_API spica_status spica_options_set_starpu_policy(spica_options *options,
                                                       struct starpu_sched_policy *policy);
SPICA_API spica_status spica_factor_set_starpu_policy(spica_factor *factor,
                                                      struct starpu_sched_policy *policy);

/* What a task is, valid as long as the task, or null if it is not Spica's. A policy may call this
 * from any thread. starpu_task_expected_length() gives the task's predicted time. */
SPICA_API const spica_task *spica_starpu_task(const struct starpu_task *task);

#ifdef __cplusplus
}
#endif

#endif
