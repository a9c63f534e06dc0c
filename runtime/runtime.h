/* The interface to a sequential task flow, whether StarPU, OpenMP or the calling thread runs it.
 *
 * A job is one run of a flow, such as a factorization or a solve. Within it, a driver submits tasks
 * in the order of the serial algorithm, each with the data that it reads and writes. Submission
 * returns no status: any failure marks the job, later tasks are skipped, and job_run() reports it.
 *
 * A task runs at the home (a rank and perhaps a device; see data.h) of the data that it writes. On
 * a cluster, all ranks submit the same flow, less any tasks that they neither run nor own data for,
 * and the runtime sends the data to the ranks that run its tasks. */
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

/* The application's progress callback, which may be null, and its argument. */
struct progress {
    spica_progress callback;
    void *context;
};

/* Tells the callback, if any, the fraction of a phase that is done. Returns SPICA_ERROR_CANCELLED
 * if the callback cancels. */
spica_status progress_report(struct progress progress, const char *phase, double done);

/* The StarPU scheduling context or policy that the application has chosen, if any. */
struct hosting {
    bool has_context;
    unsigned context; /* the id of a scheduling context, if has_context */
    void *policy;     /* a struct starpu_sched_policy, or null */
};

/* The workers that a job asks for. */
struct worker_request {
    int count[PROCESSOR_KINDS]; /* of CPU workers and of devices */
    int first[PROCESSOR_KINDS]; /* the first device of each kind to take; the rest wrap around */
    int ranks;                  /* that see the same devices, and take them in turn; 0 means 1 */
    bool names_devices;         /* no other device may replace one that will not open */
    bool any_cuda;              /* the number of CUDA devices is only a preference */
    bool prefers_openmp;        /* set for a job that is too brief to repay StarPU's overhead */
    int device_megabytes;       /* the most to use of each device's memory, or 0 */
    const char *scheduler;      /* the name of a StarPU policy, or null to let Spica choose */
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

/* Resolves RUNTIME_AUTO, and returns any other runtime as it is. The choice is StarPU, unless that
 * has too few workers or the request prefers OpenMP. Even then it is StarPU if the request needs
 * something that only StarPU has, or if the application has started StarPU. */
enum runtime runtime_for(enum runtime asked, const struct worker_request *request);

/* How to run a job. With RUNTIME_AUTO, a job whose runtime cannot start falls back to OpenMP and
 * then to the calling thread, unless request_insists() holds. */
struct job_settings {
    enum runtime runtime;
    struct worker_request workers;
    const struct kernels *kernels;
    double negligible;  /* entries of L below this become zero; see struct kernels */
    bool commute;       /* whether updates to a tile may run in any order */
    bool exact;         /* whether a task must give the same bits wherever it runs */
    bool offload_all;   /* every task that can run on a device does */
    uint64_t cpu_types; /* a bit for each enum task_type that must stay on the CPU */
    struct progress progress;
    const char *phase;       /* the job's name in calls of the progress callback */
    double flops;            /* of all tasks, to measure progress by */
    int32_t top_priority;    /* tasks have priorities from 0 to this */
    struct profile *profile; /* to fill in, or null */
    bool reads_buses;        /* count the bytes moved even in the application's StarPU */

    /* Null for a job on one rank, which ignores the fields below. */
    struct cluster *cluster;
    double polling_interval;  /* the seconds that MPI's thread may sleep between polls */
    struct heap *temporaries; /* supplies temporary buffers for migrating data */
    int64_t temporary_budget; /* submission waits while more bytes than this wait to be freed */
};

/* What a job did on this rank. */
struct job_report {
    enum runtime runtime;
    int workers[PROCESSOR_KINDS];
    int64_t tasks[PROCESSOR_KINDS];
    char scheduler[64];
    bool calibrated;       /* whether the performance models of all workers were measured */
    double seconds;        /* from the first submission until the tasks and write-backs are done */
    struct device_use use; /* `moved` is NaN if the buses' counters are the application's */
    double sent;           /* bytes, to other ranks */
    int32_t failed_column; /* of a numerical failure; see job_fail_at() */
    bool has_suspect;      /* whether a task on this rank called job_note_suspect() */

    /* Why devices were left out or shared; or empty. */
    char devices_short[256];
};

struct job;

/* Calls submit(job, context) to submit tasks, perhaps on another thread, and waits for them all.
 * Returns the failure that is the root cause, usually the first; on a cluster the call is
 * collective and fails on all ranks alike. After a failure, the data that tasks write is undefined.
 * The report is left untouched if the job could not start. */
spica_status job_run(const struct job_settings *settings, void (*submit)(struct job *, void *),
                     void *context, struct job_report *report);

/* What this thread's jobs and fetches have asked of devices since it last called this. */
struct device_use take_device_use(void);

/* Marks the job as failed, with this thread's error message. Both drivers and tasks may call it. */
void job_fail(struct job *job, spica_status status);

/* Like job_fail(), for a numerical failure in a column. The report gets the least such column. */
void job_fail_at(struct job *job, spica_status status, int32_t column);

/* Records in the report that a task has met a suspect pivot: one so small that it may stand for a
 * zero eigenvalue (see base/suspect.h). */
void job_note_suspect(struct job *job);

bool job_failed(const struct job *job);

/* The number of the job's workers, devices included, and whether any of them is a device. */
int job_workers(const struct job *job);
bool job_has_devices(const struct job *job);

/* Whether the job has devices, and gives them every task that can run there. */
bool job_offloads_all(const struct job *job);

/* Whether a task of this type, with buffers of this many bytes, may run on the job's devices. */
bool job_may_offload(const struct job *job, enum task_type type, size_t bytes);

/* Whether the job's tasks must give the same bits wherever they run. */
bool job_is_exact(const struct job *job);

/* Whether the application has chosen the job's scheduler, by name, policy or context. */
bool job_has_chosen_scheduler(const struct job *job);

/* What a job's devices offer, taking the least of each figure among them. */
struct device_survey {
    int count;
    double task_bytes;      /* the most data that one task may have there */
    double speed;           /* at large updates, as a multiple of one core's */
    double subtree_speed;   /* the same for the small fronts of a subtree */
    double factorize_speed; /* and for the Cholesky factorization of a diagonal tile */
};

/* All zeros for a job without devices. */
struct device_survey job_survey(const struct job *job);

/* Lets the job leave resident data on its devices, if they have room for these `bytes` of it
 * between them and the job is on one rank. Otherwise it returns false, and such data is written
 * back like any other. */
bool job_keep_resident(struct job *job, double bytes);

/* Copies constant data to each of the job's devices, unless it would take much of their memory. A
 * scheduler that weighs transfers would never find a single task worth the first copy of data that
 * all tasks share. */
void job_broadcast(const struct job *job, struct data *data);

/* The same for one of the job's devices, counted as in struct home. */
void job_preload(const struct job *job, struct data *data, int device);

/* Page-locks a block of host memory for fast copies to the job's CUDA devices. It does nothing if
 * there are none, or if the block is small or already pinned. Call memory_unpin(), which accepts
 * any block, before freeing it. */
void job_pin(const struct job *job, void *block, size_t bytes);
void memory_unpin(void *block);

/* Pins, and unpins, all the memory that a heap has allocated so far. */
void job_pin_heap(const struct job *job, struct heap *heap);
void heap_unpin(struct heap *heap);

/* ---- Tasks ---- */

/* What a running task sees. Its buffers come in the order of its accesses. */
struct call {
    struct job *job;
    const void *arguments;
    const struct tile *buffer;
    int32_t buffers;

    const struct kernels *kernels; /* the CPU's, with this thread's scratch for them */
    void *scratch;
    double negligible;
    struct device *device; /* on a device; null on the CPU */
};

/* A kind of task, and its implementations. */
struct codelet {
    enum task_type type;
    size_t argument_bytes; /* that task_submit() copies */

    /* A codelet without `cpu` needs job_may_offload(), and a home on a device or
     * job_offloads_all(). */
    void (*cpu)(const struct call *call);
    void (*device)(const struct call *call); /* null if it stays on the CPU */
    bool tests_pivots; /* on a device, a pivot may fail after `device` has returned */
};

/* How a task accesses data, as in StarPU. COMMUTE is a READ_WRITE that may change places with its
 * neighbours of the same mode. SCRATCH is for data_scratch(). */
enum mode { READ, WRITE, READ_WRITE, COMMUTE, SCRATCH };

/* A group of tasks whose end the driver waits for, so as to submit what depends on their results.
 * It starts as all zeros, and may be used again once job_next_event() has returned it. */
struct event {
    int64_t pending; /* its unfinished tasks and transfers */
    bool sealed;
    struct event *next; /* in the job's queue of completed events */
    uintptr_t number;   /* identifies this use of the event in a profile */
};

/* Declares that no more tasks will join the event, so that it can complete. */
void event_seal(struct job *job, struct event *event);

/* Waits for a sealed event whose tasks are done, and returns it, reset to zeros. Returns null if
 * the job has failed, or if no event is complete and at most `low` tasks are pending. With a `low`
 * of 0, pending transfers are waited for too. */
struct event *job_next_event(struct job *job, int64_t low);

/* A task's job, priority, event and placement. */
struct task_attributes {
    struct job *job;
    int32_t node;        /* of the assembly tree, for profiles and schedulers */
    int32_t priority;    /* from 0 to the job's top_priority */
    struct event *event; /* that it belongs to, or null */

    /* Where it runs. If this is not set, it is the home of the first data that it writes. */
    struct home home;
};

/* To submit a task, declare it, call task_access() for each of its buffers in order, and call
 * task_submit(), which copies the arguments. A job builds one task at a time. The codelet and the
 * data must outlive the task. `work` feeds the performance models and the progress reports. */
void task_declare(struct task_attributes attributes, const struct codelet *codelet,
                  struct work work);
void task_access(struct job *job, struct data *data, enum mode mode);
void task_submit(struct job *job, const void *arguments);

/* Records in the profile that the declared task produces this data. The data cannot be one of the
 * task's buffers, because it has no memory yet. */
void task_makes(struct job *job, const struct data *data);

/* Sends migrating data back to its home rank, with the priority of these attributes. */
void data_return_home(struct task_attributes attributes, struct data *data);

/* Explicit transfers to and from the rank attributes.home.rank, for a flow that only one of the two
 * ranks can foresee. Each rank must receive in the order in which the other sends. The transfers
 * count among the tasks of the attributes' event. */
void data_send(struct task_attributes attributes, struct data *data);
void data_receive(struct task_attributes attributes, struct data *data);

/* ---- The runtimes of this build ---- */

/* Waits until no job runs, then ends Spica's threads and drops all that it keeps in StarPU. A later
 * job starts them again. */
void runtime_stop(void);

/* The number of OpenMP places that threads are bound to, of which the main thread has the first; or
 * 0 if they are not bound. */
int runtime_bound_places(void);

/* The most CPU workers that StarPU was built for. */
int runtime_worker_limit(void);

/* Writes StarPU's version, as major.minor.release. */
void runtime_version(char *text, size_t size);

/* Whether this build can use a kind of processor, and how many devices of a kind StarPU can use. */
bool runtime_supports(enum processor_kind kind);
int runtime_devices(enum processor_kind kind);

/* Whether tasks are only simulated, by SimGrid, and so compute nothing. */
bool runtime_simulates(void);

/* Seconds from some fixed time. In a simulation they are simulated, and StarPU must be running. */
double runtime_clock(void);

/* The name of the usable StarPU scheduling policy number `index`, or null past the last. */
const char *runtime_scheduler(int index);

/* The description of a `struct starpu_task`, or null if Spica did not submit it. The description
 * lives as long as the task. */
const spica_task *runtime_task(const void *task);

#endif
