/* What the runtimes share, behind runtime.h. */
#ifndef SPICA_CODELETS_RUNTIME_JOB_H
#define SPICA_CODELETS_RUNTIME_JOB_H

#include "codelets/runtime/runtime.h"

#include <pthread.h>
#include <stdatomic.h>

/* Most tasks have few enough accesses to be declared without an allocation. */
enum { USUAL_ACCESSES = 64 };

struct access {
    struct data *data;
    enum mode mode;
};

/* The task being declared. */
struct draft {
    const struct codelet *codelet;
    int32_t node, priority;
    struct event *event;
    double flops;
    int32_t count, capacity;
    struct access *access;
    struct tile *buffer; /* a copy of each access's tile */
};

struct job {
    struct job_settings settings;
    struct job_report report;
    struct draft draft;
    struct access usual_access[USUAL_ACCESSES];
    struct tile usual_buffer[USUAL_ACCESSES];
    double next_report; /* the time for the next progress call */

    /* Shared with the workers. */
    _Atomic spica_status status;
    pthread_mutex_t lock;
    pthread_cond_t drained;
    int64_t pending; /* submitted and not finished */
    int64_t wake_at; /* the submitter sleeps until `pending` falls to this */
    struct event *ready, *last_ready;
    double flops_done;
    char message[256];
};

/* Runs a task on this thread, unless the job has failed. */
void job_execute(struct job *job, const struct codelet *codelet, const void *arguments,
                 const struct tile *buffer, int32_t buffers);

/* A runtime with workers calls these before it hands a task over, and when the task is done. */
void job_task_sent(struct job *job, struct event *event);
void job_task_done(struct job *job, struct event *event, double flops);

#endif
