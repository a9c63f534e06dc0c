/* What the runtimes share, behind runtime.h. */
#ifndef SPICA_RUNTIME_JOB_H
#define SPICA_RUNTIME_JOB_H

#include "runtime/runtime.h"

#include <pthread.h>
#include <stdatomic.h>

/* Most tasks have few enough accesses to be declared without an allocation. */
enum { USUAL_ACCESSES = 64 };

struct access {
    struct data *data;
    enum mode mode;
};

/* What a runtime keeps of a task until it is done. */
struct task_descriptor {
    struct job *job;
    const struct codelet *codelet;
    struct event *event;
    struct work work;
    struct task_record *record; /* null unless the job has a profile */
};

/* The task being declared. */
struct task_builder {
    struct task_descriptor descriptor;
    struct task_attributes attributes;
    const struct data *made; /* or null */
    int32_t count, capacity;
    struct access *access;
    struct tile *buffer; /* a copy of each access's tile */
    struct access usual_access[USUAL_ACCESSES];
    struct tile usual_buffer[USUAL_ACCESSES];
};

struct job {
    struct job_settings settings;
    struct job_report report;
    const struct backend *backend;
    struct worker_set *worker_set; /* the backend's own */
    int cuda_device;               /* one of those that it uses, if any */
    struct engine *engine;         /* null on one rank */
    struct task_builder builder;
    void (*submit)(struct job *, void *);
    void *context;
    pthread_t caller, submitter;
    double own_tasks;   /* in a profile, the processor time of the tasks that it has run itself */
    uintptr_t answered; /* the number of the event that the driver is answering */
    double start;
    double next_report; /* the time for the next progress call */
    bool owes_prompt;   /* its scheduler may be holding tasks back */

    /* Shared with the workers. */
    _Atomic spica_status status;
    pthread_mutex_t lock;
    pthread_cond_t drained;
    int64_t pending;           /* submitted and not finished */
    int64_t pending_transfers; /* transfers and returns of loans, likewise */
    bool woken;
    int64_t wake_at; /* the submitter sleeps until `pending` falls to this */
    struct event *ready, *last_ready;
    double flops_done;
    char error_text[256];
};

/* One of the runtimes. */
struct backend {
    enum runtime runtime;

    /* Submission stops at this many pending tasks a worker, until a quarter of them are done. */
    int window;

    /* Finds the job its workers, and says so in its report. If that succeeds, `leave` follows when
     * its tasks are done, unless it is null. */
    spica_status (*enter)(struct job *job);
    void (*leave)(struct job *job);

    /* Calls job_flow(), if that needs a special place. */
    void (*host)(struct job *job);

    /* Runs the draft, now or later. */
    void (*submit)(struct job *job, const void *arguments);

    /* Tells the scheduler that the submitter is about to wait. Only if the job owes that. */
    void (*prompt)(const struct job *job);

    /* Only where time is simulated: that time, and a way to let some of it pass. */
    double (*clock)(void);
    void (*pass_time)(void);
};

extern const struct backend inline_backend, openmp_backend, pool_backend;

/* Gives the job to a runtime. */
spica_status job_enter(struct job *job, const struct backend *backend);

/* Submits all its tasks and waits for them. */
void job_flow(struct job *job);

/* For a runtime that has no handles: readies the draft's data for use in place, by some threads.
 * Returns its scratch, of which a task has at most one, or null. */
struct data *host_prepare(struct job *job, int threads);
void *scratch_copy(const struct data *scratch, int thread);

/* Seconds since the job's start. */
double job_clock(const struct job *job);

/* Runs a task on this thread, unless the job has failed. */
void task_execute(const struct task_descriptor *descriptor, const void *arguments,
                  const struct tile *buffer, int32_t buffers);

/* A runtime calls these before it hands a task to a worker, and when that worker is done. */
void task_sent(const struct task_descriptor *descriptor);
void task_done(const struct task_descriptor *descriptor, enum processor_kind kind, int worker);

/* The same for an errand. */
void transfer_begun(struct job *job, struct event *event);
void transfer_done(struct job *job, struct event *event);

/* After each submission: reports progress, and waits if too many tasks are pending. */
void job_keep_pace(struct job *job);

/* Calls the progress callback if that is due, and this is the thread that called Spica. */
void job_report_progress(struct job *job);

/* Waits on a condition, but no longer than until the next such call. */
void wait_until_report(pthread_cond_t *condition, pthread_mutex_t *lock);

/* Waits for all pending tasks. */
void job_drain(struct job *job);

/* Waits until pending tasks have counted something down. */
void job_await_zero(struct job *job, const _Atomic int *count);

/* Waits for a condition, which is tested under the job's lock after each job_wake(). The caller of
 * that holds the lock. */
void job_await(struct job *job, bool (*holds)(const struct job *job));
void job_wake(struct job *job);

void builder_begin(struct task_builder *builder);
void builder_end(struct task_builder *builder);

/* What the draft looks like from outside. */
spica_task builder_description(const struct task_builder *builder);

#endif
