/* What StarPU's workers and schedulers do with our tasks. */
#include "runtime/starpu/arguments.h"

#include "base/memory.h"

#include <math.h>

static void *pointer_to(uintptr_t address)
{
    return (void *)address; // NOLINT(performance-no-int-to-ptr): StarPU keeps them as integers
}

static void run_on_cpu(void *interfaces[], void *argument)
{
    struct parcel *parcel = argument;
    for (int32_t i = 0; i < parcel->buffers; i++) {
        const struct starpu_variable_interface *copy = interfaces[parcel->place[i]];
        char *bytes = pointer_to(copy->ptr);
        if (!parcel->buffer[i].items) { /* scratch */
            prefer_huge_pages(bytes, copy->elemsize);
            bytes += -copy->ptr % CACHE_LINE;
        }
        parcel->buffer[i].items = bytes;
    }
    task_execute(&parcel->ticket, parcel->arguments, parcel->buffer, parcel->buffers);
}

/* Only queues the work; StarPU sees its end on the worker's stream. */
static void run_on_device(void *interfaces[], void *argument)
{
    struct parcel *parcel = argument;
    const struct ticket *ticket = &parcel->ticket;
    struct job *job = ticket->job;
    const int worker = starpu_worker_get_id();
    if (ticket->record)
        ticket->record->task.start = job_clock(job);
    if (job_failed(job))
        return;
    for (int32_t i = 0; i < parcel->buffers; i++) {
        const struct starpu_variable_interface *copy = interfaces[parcel->place[i]];
        parcel->binding[i].memory = pointer_to(copy->ptr); /* under OpenCL, a whole cl_mem */
        parcel->buffer[i].items = (void *)parcel->binding[i].address;
    }
    struct device *device = device_worker(worker)->device;
    device_begin(device, parcel->binding, parcel->buffers, job->settings.exact);
    device_drop_below(device, job->settings.negligible);
    ticket->codelet->device(&(struct call){.job = job,
                                           .arguments = parcel->arguments,
                                           .buffer = parcel->buffer,
                                           .buffers = parcel->buffers,
                                           .device = device});
    const int32_t *answer = ticket->codelet->tests_pivots ? device_failed_column(device) : NULL;
    const spica_status status = device_end(device);
    if (status < 0)
        job_fail(job, status);
    else
        parcel->failed_column = answer;
}

static double expected_seconds(const struct ticket *ticket, enum starpu_worker_archtype type,
                               int worker)
{
    const struct model *model = type == STARPU_CPU_WORKER || worker < 0
                                    ? ticket->job->crew->host
                                    : &device_worker(worker)->model[ticket->job->settings.exact];
    return model_seconds(model, ticket->codelet->type, ticket->work);
}

/* In microseconds, and never zero, which a scheduler would take for unknown. */
static double expected_length(struct starpu_task *task, struct starpu_perfmodel_arch *arch,
                              unsigned implementation)
{
    (void)implementation;
    const struct parcel *parcel = task->cl_arg;
    const struct starpu_perfmodel_device *where = arch->devices;
    const int worker =
        where->type == STARPU_CPU_WORKER ? -1 : open_worker_on(where->type, where->devid);
    return fmax(0.01, 1e6 * expected_seconds(&parcel->ticket, where->type, worker));
}

/* A device's task starts when it has been queued and the one before it has ended. */
static void close_record(const struct ticket *ticket, int worker)
{
    spica_task *task = &ticket->record->task;
    const enum starpu_worker_archtype type = starpu_worker_get_type(worker);
    if (SIMULATED) {
        task->end = job_clock(ticket->job);
        task->start = task->end - expected_seconds(ticket, type, worker);
    } else if (type != STARPU_CPU_WORKER) {
        double *free_at = &device_worker(worker)->free_at;
        task->end = job_clock(ticket->job);
        task->start = fmax(task->start, *free_at - ticket->job->start);
        *free_at = task->end + ticket->job->start;
        ticket->record->device = *device_processor(device_worker(worker)->device);
    }
}

/* On the worker that ran the task. */
static void finished(void *argument)
{
    const struct parcel *parcel = argument;
    const int worker = starpu_worker_get_id();
    if (parcel->failed_column && *parcel->failed_column != INT32_MAX)
        job_fail_at(parcel->ticket.job, SPICA_ERROR_NOT_DEFINITE, *parcel->failed_column);
    if (parcel->ticket.record)
        close_record(&parcel->ticket, worker);
    task_done(&parcel->ticket, processor_kind_of(starpu_worker_get_type(worker)), worker);
}

static struct starpu_codelet codelets[TASK_TYPES];

/* Each task narrows `where` to the kinds of worker that may take it. */
static void describe_codelets(void)
{
    static struct starpu_perfmodel models[TASK_TYPES];
    for (int type = 0; type < TASK_TYPES; type++) {
        models[type].type = STARPU_PER_ARCH;
        models[type].arch_cost_function = expected_length;
        codelets[type] = (struct starpu_codelet){.name = task_name(type),
                                                 .where = STARPU_CPU | STARPU_CUDA | STARPU_OPENCL,
                                                 .cpu_funcs = {run_on_cpu},
                                                 .cuda_funcs = {run_on_device},
                                                 .cuda_flags = {STARPU_CUDA_ASYNC},
                                                 .opencl_funcs = {run_on_device},
                                                 .opencl_flags = {STARPU_OPENCL_ASYNC},
                                                 .nbuffers = STARPU_VARIABLE_NBUFFERS,
                                                 .model = &models[type],
                                                 .callback_func = finished};
    }
}

struct starpu_codelet *parcel_codelet(enum task_type type)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, describe_codelets);
    return &codelets[type];
}

const spica_task *runtime_task(const void *task)
{
    const struct starpu_task *theirs = task;
    const bool is_ours = theirs && theirs->cl && theirs->cl->callback_func == finished;
    return is_ours ? &((const struct parcel *)theirs->cl_arg)->description : NULL;
}
