/* The life of a job: choosing its backend, running its driver, and recording its failure. */
#include "runtime/job.h"

#include "base/clock.h"
#include "base/status.h"
#include "runtime/backends.h"

#include <stdio.h>

/* Whether a new failure should replace the one that the job has recorded. A device reports a failed
 * pivot only after later tasks may have begun, and failed in turn. */
static bool is_root_cause(const struct job *job, spica_status status, int32_t column)
{
    if (job->status == STATUS_ELSEWHERE)
        return true;
    return column >= 0 && (job->status == STATUS_RETRY ||
                           (job->status == status && column < job->report.failed_column));
}

void job_fail_at(struct job *job, spica_status status, int32_t column)
{
    pthread_mutex_lock(&job->lock);
    if (job->status == SPICA_OK || is_root_cause(job, status, column)) {
        snprintf(job->error_text, sizeof job->error_text, "%s", spica_message());
        job->report.failed_column = column;
        job->status = status;
        job_wake(job);
    }
    pthread_mutex_unlock(&job->lock);
}

void job_fail(struct job *job, spica_status status)
{
    job_fail_at(job, status, -1);
}

void job_note_suspect(struct job *job)
{
    pthread_mutex_lock(&job->lock);
    job->report.has_suspect = true;
    pthread_mutex_unlock(&job->lock);
}

static void add_use(struct device_use *sum, struct device_use part)
{
    sum->launches += part.launches;
    sum->moved += part.moved;
}

void job_count_use(struct job *job, struct device_use use)
{
    pthread_mutex_lock(&job->lock);
    add_use(&job->report.use, use);
    pthread_mutex_unlock(&job->lock);
}

static _Thread_local struct device_use thread_use;

void thread_count_use(struct device_use use)
{
    add_use(&thread_use, use);
}

struct device_use take_device_use(void)
{
    const struct device_use use = thread_use;
    thread_use = (struct device_use){0};
    return use;
}

bool job_failed(const struct job *job)
{
    return job->status != SPICA_OK;
}

int job_workers(const struct job *job)
{
    return workers_in(job->report.workers);
}

bool job_has_devices(const struct job *job)
{
    return devices_in(job->report.workers) > 0;
}

double job_clock(const struct job *job)
{
    return (job->backend->clock ? job->backend->clock() : clock_seconds()) - job->start;
}

spica_status job_enter(struct job *job, const struct backend *backend)
{
    job->backend = backend;
    job->report = (struct job_report){.runtime = backend->runtime, .scheduler = "none"};
    return backend->enter(job);
}

enum runtime runtime_for(enum runtime asked, const struct worker_request *request)
{
    if (asked != RUNTIME_AUTO)
        return asked;
    const bool wanted =
        request->prefers_openmp || request->count[PROCESSOR_CPU] > runtime_worker_limit();
    const bool serves = SPICA_HAVE_OPENMP && !request->scheduler &&
                        devices_in(request->count) == 0 && !request_insists(request);
    return wanted && serves && !pool_is_theirs() ? RUNTIME_OPENMP : RUNTIME_STARPU;
}

void runtime_stop(void)
{
    if (SPICA_HAVE_OPENMP)
        openmp_stop();
    pool_stop();
}

int runtime_bound_places(void)
{
    return SPICA_HAVE_OPENMP ? openmp_places() : 0;
}

static const struct backend *backend_for(enum runtime runtime)
{
    if (SPICA_HAVE_OPENMP && runtime == RUNTIME_OPENMP)
        return &openmp_backend;
    return runtime == RUNTIME_STARPU && pool_is_reachable() ? &pool_backend : &inline_backend;
}

/* Enters the runtime that the settings ask for. If that fails, an automatic choice falls back to
 * OpenMP and then to the calling thread. */
static spica_status choose_backend(struct job *job)
{
    const struct job_settings *settings = &job->settings;
    const enum runtime first = runtime_for(settings->runtime, &settings->workers);
    const spica_status status = job_enter(job, backend_for(first));
    if (status == SPICA_OK || settings->runtime != RUNTIME_AUTO ||
        request_insists(&settings->workers))
        return status;
    if (SPICA_HAVE_OPENMP && first == RUNTIME_STARPU && job_enter(job, &openmp_backend) == SPICA_OK)
        return SPICA_OK;
    return job_enter(job, &inline_backend);
}

static void leave(struct job *job)
{
    if (job->backend->leave)
        job->backend->leave(job);
}

/* Enters a backend and, on a cluster, opens the communication engine. A failure leaves neither. */
static spica_status enter(struct job *job)
{
    const spica_status entered = choose_backend(job);
    const spica_status status = job->settings.cluster ? engine_open(job, entered) : entered;
    if (status < 0 && entered == SPICA_OK)
        leave(job);
    return status;
}

void job_flow(struct job *job)
{
    struct profile *profile = job->settings.profile;
    job->submitter = pthread_self();
    job->start = job_clock(job);
    const double before = profile ? clock_busy_seconds() : 0;
    job->submit(job, job->context);
    if (profile)
        profile->submit_seconds = clock_busy_seconds() - job->own_tasks - before;
    (job->engine ? engine_close : job_drain)(job);
    job->report.seconds = job_clock(job);
}

spica_status job_run(const struct job_settings *settings, void (*submit)(struct job *, void *),
                     void *context, struct job_report *report)
{
    struct job job = {.settings = *settings,
                      .submit = submit,
                      .context = context,
                      .caller = pthread_self(),
                      .lock = PTHREAD_MUTEX_INITIALIZER,
                      .drained = PTHREAD_COND_INITIALIZER,
                      .wake_at = -1};
    if (settings->profile)
        profile_clear(settings->profile);
    TRY(enter(&job));
    builder_begin(&job.builder);
    kernels_enter(settings->kernels);
    (job.backend->host ? job.backend->host : job_flow)(&job);
    leave(&job);
    kernels_leave(settings->kernels);
    builder_end(&job.builder);
    pthread_cond_destroy(&job.drained);
    pthread_mutex_destroy(&job.lock);
    *report = job.report;
    thread_count_use(job.report.use);
    const spica_status status =
        job_failed(&job) ? FAIL(job.status, "%s", job.error_text) : SPICA_OK;
    return cluster_agree_at(settings->cluster, status, &report->failed_column);
}
