/* The state of a job, and the services that all backends (StarPU, OpenMP, the calling thread)
 * share. A job is one run of a task flow. Its driver, the algorithm that submits the tasks, sees
 * only runtime.h.
 *
 * Two threads have special roles: the caller, which called job_run(), and the submitter, which runs
 * the driver. They differ only under OpenMP. */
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
    struct event *event; /* the group of tasks whose end the driver waits for, or null */
    struct work work;
    struct task_record *record; /* null unless the job has a profile */
};

/* The task being declared. */
struct task_builder {
    struct task_descriptor descriptor;
    struct task_attributes attributes;
    const struct data *made; /* data that the task will allocate and fill; or null */
    int32_t count, capacity; /* of `access` and `buffer` */
    struct access *access;
    struct tile *buffer; /* a copy of each access's tile */
    struct access usual_access[USUAL_ACCESSES];
    struct tile usual_buffer[USUAL_ACCESSES];
};

struct job {
    struct job_settings settings;
    struct job_report report;
    const struct backend *backend;
    struct worker_set *worker_set; /* under StarPU only */
    int cuda_device;               /* one of the job's CUDA devices, if it has any */
    struct engine *engine;         /* the communication engine; null without a cluster */
    struct task_builder builder;
    void (*submit)(struct job *, void *); /* the driver, which is passed `context` */
    void *context;
    pthread_t caller, submitter;
    double own_tasks;   /* if profiling, the processor seconds of tasks run by the submitter */
    uintptr_t answered; /* the number of the event that job_next_event() returned last */
    double start;       /* when submission began, in seconds */
    double next_report; /* the time for the next progress call */
    bool owes_prompt;   /* the scheduler may be holding tasks back until backend->prompt() */

    /* Shared with the workers, and written under `lock`. */
    _Atomic spica_status status;
    pthread_mutex_t lock;
    pthread_cond_t drained;           /* the submitter sleeps on this */
    int64_t pending;                  /* tasks submitted and not finished */
    int64_t pending_transfers;        /* unfinished transfers and frees of temporary buffers */
    bool woken;                       /* job_wake() was called since the submitter last slept */
    int64_t wake_at;                  /* the submitter sleeps until `pending` falls to this */
    struct event *ready, *last_ready; /* the queue of completed events */
    double flops_done;
    char error_text[256];
};

/* The operations of one runtime. */
struct backend {
    enum runtime runtime;

    /* Submission pauses above this many pending tasks per worker, until a quarter are done. */
    int window;

    /* `enter` finds workers for the job, and counts them in its report. If it succeeds, `leave` is
     * called once the tasks are done, unless it is null. */
    spica_status (*enter)(struct job *job);
    void (*leave)(struct job *job);

    /* Calls job_flow() on the thread that must submit. Null if the caller's thread will do. */
    void (*host)(struct job *job);

    /* Runs the task in the job's builder, now or later. */
    void (*submit)(struct job *job, const void *arguments);

    /* Asks a scheduler that holds tasks back to release them, as the submitter is about to wait.
     * Called only if owes_prompt. */
    void (*prompt)(const struct job *job);

    /* Null unless time is simulated: the simulated seconds, and a way to let some pass. */
    double (*clock)(void);
    void (*pass_time)(void);
};

extern const struct backend inline_backend, openmp_backend, pool_backend;

/* Makes this the job's backend, resets the report, and calls the backend's `enter`. */
spica_status job_enter(struct job *job, const struct backend *backend);

/* Runs the driver on this thread, and waits for all the tasks that it submits. */
void job_flow(struct job *job);

/* For a backend without handles: prepares the data of the task being built for use in host memory
 * by `threads` threads. Returns the task's scratch data, of which it has at most one; or null if it
 * has none or the job has failed. */
struct data *host_prepare(struct job *job, int threads);

/* This thread's workspace for the CPU's kernels, which lasts as long as the thread. Null if memory
 * is short. */
void *thread_scratch(void);

/* One thread's copy of the scratch that host_prepare() returned. */
void *scratch_copy(const struct data *scratch, int thread);

/* Seconds since the job's start. */
double job_clock(const struct job *job);

/* Runs a task on this thread, unless the job has failed. */
void task_execute(const struct task_descriptor *descriptor, const void *arguments,
                  const struct tile *buffer, int32_t buffers);

/* A backend calls task_sent() before it hands a task to a worker, and task_done() when that worker
 * has finished it. */
void task_sent(const struct task_descriptor *descriptor);
void task_done(const struct task_descriptor *descriptor, enum processor_kind kind, int worker);

/* Adds what a task has queued on a device to the job's report. Any thread may call it. */
void job_count_use(struct job *job, struct device_use use);

/* Adds to the totals that take_device_use() gives. */
void thread_count_use(struct device_use use);

/* As task_sent() and task_done(), for a transfer between ranks. The event may be null. */
void transfer_begun(struct job *job, struct event *event);
void transfer_done(struct job *job, struct event *event);

/* After each submission: reports progress, and waits if too many tasks are pending. */
void job_keep_pace(struct job *job);

/* Calls the progress callback if that is due, and this is the thread that called Spica. */
void job_report_progress(struct job *job);

/* Waits on a condition variable, for at most the interval between two progress reports. */
void wait_until_report(pthread_cond_t *condition, pthread_mutex_t *lock);

/* Waits for all pending tasks. On a cluster it also returns once the job has failed. */
void job_drain(struct job *job);

/* Waits until pending tasks have counted `*count` down to zero. */
void job_await_zero(struct job *job, const _Atomic int *count);

/* Waits until holds(job), which is tested under the job's lock after each job_wake(). Whoever calls
 * job_wake() must hold that lock. */
void job_await(struct job *job, bool (*holds)(const struct job *job));
void job_wake(struct job *job);

/* Set up a zeroed builder, and free what it has allocated. */
void builder_begin(struct task_builder *builder);
void builder_end(struct task_builder *builder);

/* The public description of the task being built, as schedulers and profiles see it. */
spica_task builder_description(const struct task_builder *builder);

#endif
