/* Running a task on the CPU. It needs two kinds of room there: its thread's workspace for the
 * kernels, and that thread's copy of the task's scratch data, if it has any. */
#include "base/clock.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "runtime/job.h"

static pthread_key_t scratch_key;

static void make_key(void)
{
    pthread_key_create(&scratch_key, free);
}

void *thread_scratch(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_key);
    void *scratch = pthread_getspecific(scratch_key);
    if (!scratch) {
        scratch = allocate_aligned(KERNEL_SCRATCH_BYTES, 1);
        pthread_setspecific(scratch_key, scratch);
    }
    return scratch;
}

static size_t scratch_stride(const struct data *scratch)
{
    return round_up((int64_t)scratch->bytes, CACHE_LINE);
}

void *scratch_copy(const struct data *scratch, int thread)
{
    return (char *)scratch->tile.items + thread * scratch_stride(scratch);
}

/* Makes the host's copy fit for an access that StarPU does not see. Data that is written loses its
 * handle, or a device's copy would pass for valid; transient data has none between jobs. */
static void bring_to_host(const struct access *access)
{
    struct data *data = access->data;
    if (access->mode == READ && data->stale)
        data_fetch(data);
    else if (access->mode != READ && (data->stale || (data->handle && !data->transient)))
        (access->mode == WRITE ? data_unregister_no_coherency : data_unregister)(data);
}

struct data *host_prepare(struct job *job, int threads)
{
    struct data *scratch = NULL;
    for (const struct access *at = job->builder.access;
         at < job->builder.access + job->builder.count; at++) {
        if (at->data->scratch)
            scratch = at->data;
        else
            bring_to_host(at);
    }
    if (scratch && scratch->copies < threads) {
        data_unregister(scratch); /* which frees the old copies */
        scratch->tile.items = allocate_aligned(threads, scratch_stride(scratch));
        scratch->copies = scratch->tile.items ? threads : 0;
        if (!scratch->tile.items)
            job_fail(job, SPICA_ERROR_MEMORY);
    }
    return job_failed(job) ? NULL : scratch;
}

/* Runs a task and records its times. If the submitter runs it, its processor time is noted, so that
 * it does not count as the cost of submission. */
static void execute_timed(const struct task_descriptor *descriptor, const struct call *call)
{
    struct job *job = descriptor->job;
    const bool is_submitter = pthread_equal(job->submitter, pthread_self());
    const double before = is_submitter ? clock_busy_seconds() : 0;
    descriptor->record->task.start = job_clock(job);
    if (!job_failed(job))
        descriptor->codelet->cpu(call);
    descriptor->record->task.end = job_clock(job);
    if (is_submitter)
        job->own_tasks += clock_busy_seconds() - before;
}

void task_execute(const struct task_descriptor *descriptor, const void *arguments,
                  const struct tile *buffer, int32_t buffers)
{
    struct job *job = descriptor->job;
    const struct call call = {.job = job,
                              .arguments = arguments,
                              .buffer = buffer,
                              .buffers = buffers,
                              .kernels = job->settings.kernels,
                              .scratch = thread_scratch(),
                              .negligible = job->settings.negligible};
    if (!call.scratch)
        job_fail(job, SPICA_ERROR_MEMORY);
    if (descriptor->record)
        execute_timed(descriptor, &call);
    else if (!job_failed(job))
        descriptor->codelet->cpu(&call);
}
