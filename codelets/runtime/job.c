/* The life of a job: declaring tasks, throttling, progress, failure. */
#include "codelets/runtime/job.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/status.h"
#include "codelets/runtime/inline.h"
#include "codelets/runtime/starpu_pool.h"
#include "codelets/runtime/starpu_tasks.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Submission stops at this many pending tasks a worker, of about 2 kB each, until a quarter of
 * them are done. */
enum { WINDOW = 1024 };

static const double REPORT_SECONDS = 0.05;

void job_fail_at(struct job *job, spica_status status, int32_t column)
{
    pthread_mutex_lock(&job->lock);
    if (job->status == SPICA_OK) {
        snprintf(job->message, sizeof job->message, "%s", spica_message());
        job->report.failed_column = column;
        job->status = status;
    }
    pthread_mutex_unlock(&job->lock);
}

void job_fail(struct job *job, spica_status status)
{
    job_fail_at(job, status, -1);
}

bool job_failed(const struct job *job)
{
    return job->status != SPICA_OK;
}

void job_execute(struct job *job, const struct codelet *codelet, const void *arguments,
                 const struct tile *buffer, int32_t buffers)
{
    if (!job_failed(job))
        codelet->cpu(&(struct call){job, job->settings.kernels, arguments, buffer, buffers});
}

int job_workers(const struct job *job)
{
    return job->report.workers;
}

void job_task_sent(struct job *job, struct event *event)
{
    pthread_mutex_lock(&job->lock);
    job->pending++;
    if (event)
        event->pending++;
    pthread_mutex_unlock(&job->lock);
}

/* The caller holds the lock. */
static void post_if_complete(struct job *job, struct event *event)
{
    if (!event->sealed || event->pending > 0)
        return;
    event->next = NULL;
    *(job->ready ? &job->last_ready->next : &job->ready) = event;
    job->last_ready = event;
    pthread_cond_signal(&job->drained);
}

void job_task_done(struct job *job, struct event *event, double flops)
{
    pthread_mutex_lock(&job->lock);
    job->flops_done += flops;
    if (event) {
        event->pending--;
        post_if_complete(job, event);
    }
    if (--job->pending == job->wake_at)
        pthread_cond_signal(&job->drained);
    pthread_mutex_unlock(&job->lock);
}

void event_seal(struct job *job, struct event *event)
{
    pthread_mutex_lock(&job->lock);
    event->sealed = true;
    post_if_complete(job, event);
    pthread_mutex_unlock(&job->lock);
}

spica_status progress_report(struct progress progress, const char *phase, double done)
{
    if (progress.callback && progress.callback(progress.context, phase, done))
        return FAIL(SPICA_ERROR_CANCELLED, "cancelled in the %s phase", phase);
    return SPICA_OK;
}

static void report_progress(struct job *job)
{
    const struct job_settings *settings = &job->settings;
    if (!settings->progress.callback || job_failed(job) || clock_seconds() < job->next_report)
        return;
    pthread_mutex_lock(&job->lock);
    const double done = fmin(1, job->flops_done / fmax(1, settings->flops));
    pthread_mutex_unlock(&job->lock);
    if (progress_report(settings->progress, settings->phase, done) < 0)
        job_fail(job, SPICA_ERROR_CANCELLED);
    job->next_report = clock_seconds() + REPORT_SECONDS;
}

/* Sleeps until it is woken or a progress call is due. The caller holds the lock. */
static void doze(struct job *job)
{
    const double until = clock_seconds() + REPORT_SECONDS;
    const struct timespec deadline = {(time_t)until, (long)(1e9 * (until - floor(until)))};
    pthread_cond_clockwait(&job->drained, &job->lock, CLOCK_MONOTONIC, &deadline);
    pthread_mutex_unlock(&job->lock);
    report_progress(job);
    pthread_mutex_lock(&job->lock);
}

/* If more than `high` tasks are pending, waits until only `low` are. */
static void drain(struct job *job, int64_t high, int64_t low)
{
    pthread_mutex_lock(&job->lock);
    if (job->pending > high) {
        job->wake_at = low;
        while (job->pending > low)
            doze(job);
        job->wake_at = -1;
    }
    pthread_mutex_unlock(&job->lock);
}

struct event *job_next_event(struct job *job, int64_t low)
{
    pthread_mutex_lock(&job->lock);
    job->wake_at = low;
    while (!job->ready && job->pending > low)
        doze(job);
    job->wake_at = -1;
    struct event *event = job_failed(job) ? NULL : job->ready;
    if (event) {
        job->ready = event->next;
        event->sealed = false;
    }
    pthread_mutex_unlock(&job->lock);
    return event;
}

void task_declare(struct place place, const struct codelet *codelet, double flops)
{
    struct draft *draft = &place.job->draft;
    draft->codelet = codelet;
    draft->node = place.node;
    draft->priority = place.priority;
    draft->event = place.event;
    draft->flops = flops;
    draft->count = 0;
}

static void free_draft(struct job *job)
{
    if (job->draft.access != job->usual_access) {
        free(job->draft.access);
        free(job->draft.buffer);
    }
}

static bool grow_draft(struct job *job)
{
    struct draft grown = job->draft;
    grown.capacity *= 2;
    grown.access = allocate(grown.capacity, sizeof *grown.access);
    grown.buffer = allocate(grown.capacity, sizeof *grown.buffer);
    if (!grown.access || !grown.buffer) {
        free(grown.access);
        free(grown.buffer);
        job_fail(job, SPICA_ERROR_MEMORY);
        return false;
    }
    memcpy(grown.access, job->draft.access, grown.count * sizeof *grown.access);
    memcpy(grown.buffer, job->draft.buffer, grown.count * sizeof *grown.buffer);
    free_draft(job);
    job->draft = grown;
    return true;
}

void task_access(struct job *job, struct data *data, enum mode mode)
{
    struct draft *draft = &job->draft;
    if (draft->count == draft->capacity && !grow_draft(job))
        return;
    if (mode == COMMUTE && !job->settings.commute)
        mode = READ_WRITE;
    draft->buffer[draft->count] = data->scratch ? (struct tile){0} : data->tile;
    draft->access[draft->count++] = (struct access){data, mode};
}

void task_submit(struct job *job, const void *arguments)
{
    report_progress(job);
    if (job_failed(job))
        return;
    job->report.tasks++;
    if (job->report.runtime == RUNTIME_INLINE) {
        inline_submit(job, arguments);
    } else {
        const int64_t window = (int64_t)WINDOW * job->report.workers;
        pool_submit(job, arguments);
        drain(job, window, window - window / 4);
    }
}

/* Settles who runs the job. */
static spica_status enter_runtime(struct job *job)
{
    const struct job_settings *settings = &job->settings;
    job->report = (struct job_report){.runtime = RUNTIME_INLINE, .workers = 1};
    if (settings->runtime == RUNTIME_INLINE || pool_lost_in_fork())
        return SPICA_OK;
    const spica_status status =
        pool_enter(settings->workers, settings->scheduler, &job->report.workers);
    if (status == SPICA_OK)
        job->report.runtime = RUNTIME_STARPU;
    return settings->runtime == RUNTIME_AUTO ? SPICA_OK : status;
}

spica_status job_run(const struct job_settings *settings, void (*submit)(struct job *, void *),
                     void *context, struct job_report *report)
{
    struct job job = {.settings = *settings,
                      .lock = PTHREAD_MUTEX_INITIALIZER,
                      .drained = PTHREAD_COND_INITIALIZER,
                      .wake_at = -1};
    job.draft = (struct draft){
        .capacity = USUAL_ACCESSES, .access = job.usual_access, .buffer = job.usual_buffer};
    TRY(enter_runtime(&job));
    kernels_enter(settings->kernels);
    submit(&job, context);
    drain(&job, 0, 0);
    kernels_leave(settings->kernels);
    if (job.report.runtime == RUNTIME_STARPU)
        pool_leave();
    free_draft(&job);
    pthread_cond_destroy(&job.drained);
    pthread_mutex_destroy(&job.lock);
    *report = job.report;
    return job_failed(&job) ? FAIL(job.status, "%s", job.message) : SPICA_OK;
}
