/* The tasks in flight: counting them, waiting for them, and reporting progress meanwhile. */
#include "base/clock.h"
#include "base/status.h"
#include "runtime/backends.h"

#include <math.h>

/* The interval between calls of the progress callback. */
static const double REPORT_SECONDS = 0.05;

void task_sent(const struct task_descriptor *descriptor)
{
    pthread_mutex_lock(&descriptor->job->lock);
    descriptor->job->pending++;
    if (descriptor->event)
        descriptor->event->pending++;
    pthread_mutex_unlock(&descriptor->job->lock);
}

/* Queues an event for job_next_event() if it is sealed and has nothing pending. The caller holds
 * the job's lock. */
static void post_if_complete(struct job *job, struct event *event)
{
    if (!event->sealed || event->pending > 0)
        return;
    event->next = NULL;
    *(job->ready ? &job->last_ready->next : &job->ready) = event;
    job->last_ready = event;
    pthread_cond_signal(&job->drained);
}

void task_done(const struct task_descriptor *descriptor, enum processor_kind kind, int worker)
{
    struct job *job = descriptor->job;
    if (descriptor->record) {
        descriptor->record->kind = kind;
        descriptor->record->task.device = processor_kind_name(kind);
        descriptor->record->task.worker = worker;
    }
    pthread_mutex_lock(&job->lock);
    job->flops_done += descriptor->work.flops;
    job->report.tasks[kind]++;
    if (descriptor->event) {
        descriptor->event->pending--;
        post_if_complete(job, descriptor->event);
    }
    if (--job->pending == job->wake_at)
        pthread_cond_signal(&job->drained);
    pthread_mutex_unlock(&job->lock);
}

void transfer_begun(struct job *job, struct event *event)
{
    pthread_mutex_lock(&job->lock);
    job->pending_transfers++;
    if (event)
        event->pending++;
    pthread_mutex_unlock(&job->lock);
}

void transfer_done(struct job *job, struct event *event)
{
    pthread_mutex_lock(&job->lock);
    job->pending_transfers--;
    if (event) {
        event->pending--;
        post_if_complete(job, event);
    }
    job_wake(job);
    pthread_mutex_unlock(&job->lock);
}

void job_wake(struct job *job)
{
    job->woken = true;
    pthread_cond_signal(&job->drained);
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

void job_report_progress(struct job *job)
{
    const struct job_settings *settings = &job->settings;
    if (!settings->progress.callback || !pthread_equal(job->caller, pthread_self()) ||
        job_failed(job) || clock_seconds() < job->next_report)
        return;
    pthread_mutex_lock(&job->lock);
    const double done = fmin(1, job->flops_done / fmax(1, settings->flops));
    pthread_mutex_unlock(&job->lock);
    if (progress_report(settings->progress, settings->phase, done) < 0)
        job_fail(job, SPICA_ERROR_CANCELLED);
    job->next_report = clock_seconds() + REPORT_SECONDS;
}

void wait_until_report(pthread_cond_t *condition, pthread_mutex_t *lock)
{
    const double until = clock_seconds() + REPORT_SECONDS;
    const struct timespec deadline = {(time_t)until, (long)(1e9 * (until - floor(until)))};
    pthread_cond_clockwait(condition, lock, CLOCK_MONOTONIC, &deadline);
}

/* Sleeps until the submitter is woken or a progress report is due, and then attends to progress and
 * to the other ranks. The caller holds the lock, and must test its condition again afterwards. */
static void sleep_briefly(struct job *job)
{
    if (job->owes_prompt) {
        job->owes_prompt = false;
        pthread_mutex_unlock(&job->lock);
        job->backend->prompt(job);
        pthread_mutex_lock(&job->lock);
        return;
    }
    if (!job->backend->pass_time && !job->woken)
        wait_until_report(&job->drained, &job->lock);
    job->woken = false;
    pthread_mutex_unlock(&job->lock);
    if (job->backend->pass_time)
        job->backend->pass_time();
    job_report_progress(job);
    if (job->engine)
        engine_attend(job);
    pthread_mutex_lock(&job->lock);
}

/* Whether pending tasks may never finish by themselves: after a failure on a cluster, they may wait
 * for messages that only engine_close() supplies. */
static bool is_stranded(const struct job *job)
{
    return job->engine && job_failed(job);
}

/* If more than `high` tasks are pending, waits until only `low` are. */
static void drain(struct job *job, int64_t high, int64_t low)
{
    pthread_mutex_lock(&job->lock);
    if (job->pending > high) {
        job->wake_at = low;
        while (job->pending > low && !is_stranded(job))
            sleep_briefly(job);
        job->wake_at = -1;
    }
    pthread_mutex_unlock(&job->lock);
}

void job_drain(struct job *job)
{
    drain(job, 0, 0);
}

void job_await_zero(struct job *job, const _Atomic int *count)
{
    pthread_mutex_lock(&job->lock);
    while (*count > 0) {
        job->wake_at = job->pending - 1;
        sleep_briefly(job);
    }
    job->wake_at = -1;
    pthread_mutex_unlock(&job->lock);
}

void job_await(struct job *job, bool (*holds)(const struct job *job))
{
    pthread_mutex_lock(&job->lock);
    job->wake_at = 0;
    while (!holds(job))
        sleep_briefly(job);
    job->wake_at = -1;
    pthread_mutex_unlock(&job->lock);
}

void job_keep_pace(struct job *job)
{
    const int64_t window = (int64_t)job->backend->window * job_workers(job);
    job_report_progress(job);
    drain(job, window, window - window / 4);
}

struct event *job_next_event(struct job *job, int64_t low)
{
    pthread_mutex_lock(&job->lock);
    job->wake_at = low;
    while (!job->ready && (job->pending > low || (low == 0 && job->pending_transfers > 0)) &&
           !is_stranded(job))
        sleep_briefly(job);
    job->wake_at = -1;
    struct event *event = job_failed(job) ? NULL : job->ready;
    job->answered = event ? event->number : 0;
    if (event) {
        job->ready = event->next;
        *event = (struct event){0};
    }
    pthread_mutex_unlock(&job->lock);
    return event;
}
