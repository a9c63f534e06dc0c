/* StarPU as a job's runtime. */
#include "base/clock.h"
#include "base/memory.h"
#include "runtime/starpu/dirty.h"
#include "runtime/starpu/pool.h"
#include "runtime/starpu/tasks.h"
#include "runtime/starpu/worker_set.h"

#include <math.h>

/* The most pending tasks per worker. Each takes about 2 kB. */
enum { WINDOW = 1024 };

/* The bytes that have crossed any bus since anyone last asked. */
static double take_bus_counts(void)
{
    double bytes = 0;
    for (int bus = 0; bus < starpu_bus_get_count(); bus++) {
        struct starpu_profiling_bus_info info;
        starpu_bus_get_profiling_info(bus, &info);
        bytes += (double)info.transferred_bytes;
    }
    return bytes;
}

/* Reading the buses' counters resets them, so an application's are read only on request. */
static bool reads_buses(const struct job *job)
{
    return job_has_devices(job) && (job->worker_set->is_ours || job->settings.reads_buses);
}

static spica_status enter(struct job *job)
{
    job->worker_set = allocate(1, sizeof *job->worker_set);
    const spica_status status = job->worker_set ? pool_enter(job) : SPICA_ERROR_MEMORY;
    if (status < 0)
        free(job->worker_set);
    else if (reads_buses(job))
        take_bus_counts();
    return status;
}

static void leave(struct job *job)
{
    dirty_write_back(&job->worker_set->dirty);
    job->report.seconds = job_clock(job);
    if (job_has_devices(job))
        job->report.use.moved += reads_buses(job) ? take_bus_counts() : NAN;
    pool_leave();
    free(job->worker_set);
}

/* Prompts only the job's own context: starpu_do_schedule() would prompt the application's other
 * contexts too. */
static void prompt(const struct job *job)
{
    job->worker_set->do_schedule(job->worker_set->context);
}

double runtime_clock(void)
{
    return SIMULATED ? 1e-6 * starpu_timing_now() : clock_seconds();
}

static void pass_simulated_time(void)
{
    starpu_sleep(2e-4F);
}

const struct backend pool_backend = {.runtime = RUNTIME_STARPU,
                                     .window = WINDOW,
                                     .enter = enter,
                                     .leave = leave,
                                     .submit = pool_submit,
                                     .prompt = prompt,
                                     .clock = SIMULATED ? runtime_clock : NULL,
                                     .pass_time = SIMULATED ? pass_simulated_time : NULL};
