/* OpenMP as a job's runtime. One thread of the team submits, and as many others as there are
 * workers run the tasks, in the order that their dependences allow. */
#include "runtime/backends.h"

#include "base/memory.h"
#include "runtime/openmp/host.h"

#include <omp.h>

/* With more than 64 tasks pending for each thread, libgomp makes the submitter run them. */
enum { WINDOW = 60 };

/* The job whose driver this thread is running, or null. */
static _Thread_local struct job *submitting;

/* All that a deferred task needs, in one block. The array `data`, of what the task depends on, and
 * then its arguments follow the buffers. */
struct packet {
    struct task_descriptor descriptor;
    struct data **data;
    void *arguments;
    struct data *scratch; /* its scratch data, or null */
    int32_t buffers, dependences;
    struct tile buffer[];
};

/* The body of an OpenMP task; it frees the packet. Thread 0 submits, so the workers are numbered
 * from thread 1, and thread 0 comes last. */
static void run(struct packet *packet)
{
    const int thread = omp_get_thread_num();
    for (int32_t i = 0; packet->scratch && i < packet->buffers; i++)
        if (!packet->buffer[i].items)
            packet->buffer[i].items = scratch_copy(packet->scratch, thread);
    task_execute(&packet->descriptor, packet->arguments, packet->buffer, packet->buffers);
    for (int32_t i = 0; i < packet->dependences; i++)
        packet->data[i]->users--;
    const struct task_descriptor descriptor = packet->descriptor;
    free(packet);
    task_done(&descriptor, PROCESSOR_CPU, thread > 0 ? thread - 1 : omp_get_num_threads() - 1);
}

/* Appends the non-constant data that the task being built accesses in either mode, and counts the
 * task among its users. Returns the list's new length. */
static int32_t list_data(const struct task_builder *builder, enum mode one, enum mode other,
                         struct data **list, int32_t count)
{
    for (const struct access *at = builder->access; at < builder->access + builder->count; at++)
        if ((at->mode == one || at->mode == other) && !at->data->constant) {
            list[count++] = at->data;
            at->data->users++;
        }
    return count;
}

static void submit(struct job *job, const void *arguments)
{
    const struct task_builder *builder = &job->builder;
    const size_t argument_bytes = builder->descriptor.codelet->argument_bytes;
    struct packet *packet = allocate(
        1, sizeof *packet + builder->count * (sizeof(struct tile) + sizeof(struct data *)) +
               argument_bytes);
    struct data *scratch = host_prepare(job, omp_get_num_threads());
    if (!packet || job_failed(job)) {
        free(packet);
        job_fail(job, SPICA_ERROR_MEMORY);
        return;
    }
    struct data **data = (struct data **)(packet->buffer + builder->count);
    *packet = (struct packet){builder->descriptor, data, data + builder->count, scratch,
                              builder->count,      0};
    memcpy(packet->buffer, builder->buffer, builder->count * sizeof(struct tile));
    memcpy(packet->arguments, arguments, argument_bytes);
    const int32_t read = list_data(builder, READ, READ, data, 0);
    const int32_t written = list_data(builder, WRITE, READ_WRITE, data, read);
    const int32_t all = list_data(builder, COMMUTE, COMMUTE, data, written);
    packet->dependences = all;
    task_sent(&builder->descriptor);
    // clang-format off
#pragma omp task firstprivate(packet) priority(builder->attributes.priority)                              \
    depend(iterator(i = 0:read), in: *data[i])                                                     \
    depend(iterator(i = read:written), inout: *data[i])                                            \
    depend(iterator(i = written:all), mutexinoutset: *data[i])
    // clang-format on
    run(packet);
}

/* A `taskwait` would make the submitter run tasks, and be late in submitting the next ones. */
void openmp_wait_for(struct data *data)
{
    if (submitting && data->users > 0)
        job_await_zero(submitting, &data->users);
}

int openmp_places(void)
{
    return omp_get_proc_bind() == omp_proc_bind_false ? 0 : omp_get_num_places();
}

/* If another job has the team, a brief job fails here instead of waiting, and so falls back to its
 * caller's thread. */
static spica_status enter(struct job *job)
{
    const struct job_settings *settings = &job->settings;
    return host_reserve(settings->workers.count[PROCESSOR_CPU],
                        settings->runtime == RUNTIME_OPENMP || !settings->workers.prefers_openmp);
}

/* Runs the driver on the team's master thread. The environment may allow fewer threads than were
 * asked for; if it allows only this one, the tasks run inline. */
static void lead(struct job *job)
{
    const int workers = omp_get_num_threads() - 1;
    if (workers == 0)
        job_enter(job, &inline_backend);
    else
        job->report.workers[PROCESSOR_CPU] = workers;
    submitting = job;
    job_flow(job);
    submitting = NULL;
}

static void open_team(struct job *job)
{
#pragma omp parallel num_threads(job->settings.workers.count[PROCESSOR_CPU] + 1)
#pragma omp master
    lead(job);
}

static void host(struct job *job)
{
    host_run(open_team, job);
}

const struct backend openmp_backend = {
    .runtime = RUNTIME_OPENMP, .window = WINDOW, .enter = enter, .host = host, .submit = submit};
