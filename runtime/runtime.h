/* A sequential task flow, whoever runs it.
 *
 * Within a job, a driver submits tasks in the order of the serial algorithm, each with the data it
 * reads and writes. Submission cannot fail on its own: any failure marks the
 * job, later tasks are skipped, and job_run() reports it.
 *
 * A task runs at the home of the data that it writes. On a cluster, ranks submit the same flow,
 * less any tasks that they neither run nor own data for, and the data follows the tasks. */
#ifndef SPICA_RUNTIME_RUNTIME_H
#define SPICA_RUNTIME_RUNTIME_H

#include "base/heap.h"
#include "kernels/cpu/kernels.h"
#include "kernels/device/device.h"
#include "runtime/cluster.h"
#include "runtime/data.h"
#include "runtime/profile.h"

/* ---- Jobs ---- */

enum runtime { RUNTIME_AUTO, RUNTIME_STARPU, RUNTIME_OPENMP, RUNTIME_INLINE };

struct progress {
    spica_progress callback;
    void *context;
};

/* Tells the caller's callback, if any, how far a phase is. Fails if the callback cancels. */
spica_status progress_report(struct progress progress, const char *phase, double done);

/* What an application that knows StarPU has handed in. */
struct hosting {
    bool has_context;
    unsigned context;
    void *policy; /* or null */
};

/* The workers that a job asks for. */
struct worker_request {
    int count[PROCESSOR_KINDS]; /* of CPU workers and of devices */
    int first[PROCESSOR_KINDS]; /* the device to start counting at, around those there are */
    bool any_cuda;              /* the number of CUDA devices is only a preference */
    bool prefers_openmp;        /* as a job does that is too brief to repay StarPU */
    int device_megabytes;       /* the most to use of each device's memory, or 0 */
    const char *scheduler;      /* null to choose */
    struct hosting hosting;
};

static inline int devices_in(const int count[PROCESSOR_KINDS])
{
    return count[PROCESSOR_CUDA] + count[PROCESSOR_OPENCL];
}

static inline int workers_in(const int count[PROCESSOR_KINDS])
{
    return count[PROCESSOR_CPU] + devices_in(count);
}

/* Whether the caller has asked for something that only StarPU gives. */
static inline bool request_insists(const struct worker_request *request)
{
    return request->hosting.has_context || request->hosting.policy ||
           request->count[PROCESSOR_OPENCL] > 0 ||
           (request->count[PROCESSOR_CUDA] > 0 && !request->any_cuda);
}

/* The runtime that an option stands for. `auto` is StarPU, unless that has too few workers or
 * the request prefers OpenMP and needs nothing that only StarPU has. */
enum runtime runtime_for(enum runtime asked, const struct worker_request *request);

struct job_settings {
    enum runtime runtime; /* RUNTIME_AUTO is runtime_for() if that can start, else the next */
    struct worker_request workers;
    const struct kernels *kernels;
    double negligible; /* see struct kernels */
    bool commute;      /* whether updates to a tile may run in any order */
    bool exact;        /* whether a task must give the same bits wherever it runs */
    bool offload_all;  /* every task that can run on a device does */
    struct progress progress;
    const char *phase;
    double flops;            /* of all tasks, to measure progress by */
    int32_t top_priority;    /* tasks have priorities from 0 to this */
    struct profile *profile; /* to fill in, or null */

    struct cluster *cluster;  /* null for a job on one rank, which has no use for the rest */
    double polling_interval;  /* the seconds that a transfer may be kept waiting */
    struct heap *temporaries; /* for the data that travels without memory */
    int64_t temporary_budget; /* submission waits while more bytes are on their way back to it */
};

struct job_report {
    enum runtime runtime;
    int workers[PROCESSOR_KINDS];
    int64_t tasks[PROCESSOR_KINDS];
    char scheduler[64];
    bool calibrated; /* whether all the workers' models were measured */
    double seconds;  /* from the first submission until all is back on the host */
    double sent;     /* bytes, to other ranks */
    int32_t failed_column;
    bool has_suspect; /* pivot, on this rank */
};

struct job;

/* Calls submit(job, context) to submit tasks, and waits for them all. Returns the first failure. */
spica_status job_run(const struct job_settings *settings, void (*submit)(struct job *, void *),
                     void *context, struct job_report *report);

/* Marks the job as failed, with this thread's message. Tasks call it too. */
void job_fail(struct job *job, spica_status status);

/* The same for a numerical failure in a column, which the job's report then holds. */
void job_fail_at(struct job *job, spica_status status, int32_t column);

/* Says in the report that a task has met a suspect pivot. */
void job_note_suspect(struct job *job);

bool job_failed(const struct job *job);

/* How many workers it has in all, and whether any is a device. */
int job_workers(const struct job *job);
bool job_has_devices(const struct job *job);

/* Copies constant data to each of the job's devices. A scheduler that weighs transfers would never
 * think one task worth the first copy of what they all share. */
void job_broadcast(const struct job *job, struct data *data);

/* Readies a block of memory for fast copies to the job's devices, unless it is ready. Such a block
 * must be unpinned before it is freed. */
void job_pin(const struct job *job, void *block, size_t bytes);
void memory_unpin(void *block);

/* The same for all that a heap has so far. */
void job_pin_heap(const struct job *job, struct heap *heap);
void heap_unpin(struct heap *heap);

/* ---- Tasks ---- */

/* What a running task sees. Its buffers come in the order of its accesses. */
struct call {
    struct job *job;
    const void *arguments;
    const struct tile *buffer;
    int32_t buffers;

    const struct kernels *kernels; /* on the CPU, with the worker's scratch for them */
    void *scratch;
    double negligible;
    struct device *device; /* elsewhere */
};

struct codelet {
    enum task_type type;
    size_t argument_bytes;
    void (*cpu)(const struct call *call);
    void (*device)(const struct call *call); /* null if it stays on the CPU */
    bool tests_pivots;                       /* on a device, one may fail after it has returned */
};

enum mode { READ, WRITE, READ_WRITE, COMMUTE, SCRATCH };

/* A group of tasks whose end the driver waits for, so as to submit what depends on their results.
 * It starts as all zeros, and may be used again once job_next_event() has returned it. */
struct event {
    int64_t pending;
    bool sealed;
    struct event *next;
    uintptr_t number; /* in a profile */
};

/* Says that the event has all its tasks. */
void event_seal(struct job *job, struct event *event);

/* Waits for a sealed event whose tasks are done. Returns null instead once at most `low` tasks are
 * pending and, if that is 0, no transfers; or once the job has failed. */
struct event *job_next_event(struct job *job, int64_t low);

/* Where a task stands in the flow. */
struct task_attributes {
    struct job *job;
    int32_t node;
    int32_t priority;
    struct event *event; /* that it belongs to, or null */

    /* Where it runs. If this is not set, it is the home of the first data that it writes. */
    struct home home;
};

/* A task is declared, given its data one by one, and submitted. The arguments are copied then. */
void task_declare(struct task_attributes attributes, const struct codelet *codelet,
                  struct work work);
void task_access(struct job *job, struct data *data, enum mode mode);
void task_submit(struct job *job, const void *arguments);

/* Tells a profile that the declared task makes data which has no memory yet. */
void task_makes(struct job *job, const struct data *data);

/* Brings migrating data back to its home, with the priority of these attributes. */
void data_return_home(struct task_attributes attributes, struct data *data);

/* Transfers to and from the rank of the attributes' home, for a flow that only one of the two can
 * foresee. Each must receive in the order that the other sends. They count among the event's tasks.
 */
void data_send(struct task_attributes attributes, struct data *data);
void data_receive(struct task_attributes attributes, struct data *data);

/* ---- The runtimes of this build ---- */

/* Once no job runs, ends our threads and drops all that is kept in StarPU. */
void runtime_stop(void);

/* The places that OpenMP binds its threads to, the first of them being the main thread's; or 0. */
int runtime_bound_places(void);

int runtime_worker_limit(void);
void runtime_version(char *text, size_t size);

/* Whether this build can use a kind of processor, and the devices of a kind that there are. */
bool runtime_supports(enum processor_kind kind);
int runtime_devices(enum processor_kind kind);

/* Whether tasks are only simulated, by SimGrid, and so compute nothing. */
bool runtime_simulates(void);

/* The scheduling policy number `index`, or null past the last. */
const char *runtime_scheduler(int index);

/* What a `struct starpu_task` is, or null if it is not one of ours. */
const spica_task *runtime_task(const void *task);

#endif
