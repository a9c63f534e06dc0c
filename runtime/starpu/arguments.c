/* The StarPU codelets of all task types: the functions that run a task on a core or a device,
 * predict its length for the scheduler, and account for its end. */
#include "runtime/starpu/arguments.h"

#include "base/memory.h"
#include "perfmodels/dry.h"

#include <math.h>

static void *pointer_to(uintptr_t address)
{
    return (void *)address; // NOLINT(performance-no-int-to-ptr): StarPU keeps them as integers
}

/* Points the task's buffers at StarPU's copies of its data, and runs it. */
static void run_on_cpu(void *interfaces[], void *argument)
{
    struct task_arguments *args = argument;
    for (int32_t i = 0; i < args->buffers; i++) {
        const struct starpu_variable_interface *copy = interfaces[args->handle_index[i]];
        char *bytes = pointer_to(copy->ptr);
        if (!args->buffer[i].items) { /* scratch */
            prefer_huge_pages(bytes, copy->elemsize);
            bytes += -copy->ptr % CACHE_LINE;
        }
        args->buffer[i].items = bytes;
    }
    task_execute(&args->descriptor, args->arguments, args->buffer, args->buffers);
}

/* Queues the work of a task whose bindings have their memory. If that succeeds, it sets the task's
 * findings; if not, it fails the job. */
static void queue_on(struct device *device, struct task_arguments *args)
{
    const struct codelet *codelet = args->descriptor.codelet;
    struct job *job = args->descriptor.job;
    for (int32_t i = 0; i < args->buffers; i++)
        args->buffer[i].items = (void *)args->binding[i].address;
    device_begin(device, args->binding, args->buffers, job->settings.exact);
    device_drop_below(device, job->settings.negligible);
    codelet->device(&(struct call){.job = job,
                                   .arguments = args->arguments,
                                   .buffer = args->buffer,
                                   .buffers = args->buffers,
                                   .kernels = job->settings.kernels,
                                   .scratch = thread_scratch(),
                                   .negligible = job->settings.negligible,
                                   .device = device});
    const struct findings *findings = codelet->tests_pivots ? device_findings(device) : NULL;
    const spica_status status = device_end(device);
    if (status < 0)
        job_fail(job, status);
    else
        args->findings = findings;
}

/* Binds the task's buffers to the device's copies, and queues its work without waiting. StarPU sees
 * the end of that work on the worker's stream. */
static void run_on_device(void *interfaces[], void *argument)
{
    struct task_arguments *args = argument;
    struct job *job = args->descriptor.job;
    if (args->descriptor.record)
        args->descriptor.record->task.start = job_clock(job);
    if (job_failed(job))
        return;
    for (int32_t i = 0; i < args->buffers; i++) {
        const struct starpu_variable_interface *copy = interfaces[args->handle_index[i]];
        args->binding[i].memory = pointer_to(copy->ptr); /* under OpenCL, a whole cl_mem */
    }
    struct device *device = device_worker(starpu_worker_get_id())->device;
    queue_on(device, args);
    job_count_use(job, device_use_of(device));
}

/* The devices of a simulated platform are all alike, so the models are those of the first. */
void price_on_devices(struct task_arguments *args)
{
    const struct model *model = device_worker(open_worker_on(STARPU_CUDA_WORKER, 0))->model;
    struct dry_device dry;
    dry_open(&dry, &model[false], &model[true]);
    for (int32_t i = 0; i < args->buffers; i++)
        args->binding[i].memory = (void *)args->binding[i].address;
    queue_on(&dry.device, args);
    args->findings = NULL;
    args->priced.use = device_use_of(&dry.device);
    args->priced.seconds = dry_seconds(&dry, args->descriptor.codelet->type, args->descriptor.work);
}

static double expected_seconds(const struct task_arguments *args, enum starpu_worker_archtype type,
                               int worker)
{
    const struct task_descriptor *descriptor = &args->descriptor;
    const bool is_core = type == STARPU_CPU_WORKER || worker < 0;
    if (SIMULATED && !is_core)
        return args->priced.seconds;
    const struct model *model =
        is_core ? descriptor->job->worker_set->host
                : &device_worker(worker)->model[descriptor->job->settings.exact];
    return model_seconds(model, descriptor->codelet->type, descriptor->work);
}

/* The predicted time of a task in microseconds. It is never zero, which a scheduler would take for
 * unknown. */
static double expected_length(struct starpu_task *task, struct starpu_perfmodel_arch *arch,
                              unsigned implementation)
{
    (void)implementation;
    const struct task_arguments *args = task->cl_arg;
    const struct starpu_perfmodel_device *where = arch->devices;
    const int worker =
        where->type == STARPU_CPU_WORKER ? -1 : open_worker_on(where->type, where->devid);
    return fmax(0.01, 1e6 * expected_seconds(args, where->type, worker));
}

/* Sets the times of a simulated task or of a device's. The latter counts as started when it has
 * been queued and the one before it on that worker has ended. */
static void close_record(const struct task_arguments *args, int worker)
{
    const struct task_descriptor *descriptor = &args->descriptor;
    spica_task *task = &descriptor->record->task;
    const enum starpu_worker_archtype type = starpu_worker_get_type(worker);
    if (SIMULATED) {
        task->end = job_clock(descriptor->job);
        task->start = task->end - expected_seconds(args, type, worker);
    } else if (type != STARPU_CPU_WORKER) {
        double *free_at = &device_worker(worker)->free_at;
        task->end = job_clock(descriptor->job);
        task->start = fmax(task->start, *free_at - descriptor->job->start);
        *free_at = task->end + descriptor->job->start;
        descriptor->record->device = *device_processor(device_worker(worker)->device);
    }
}

/* StarPU's callback at the end of a task, on the worker that ran it. */
static void finished(void *argument)
{
    const struct task_arguments *args = argument;
    const int worker = starpu_worker_get_id();
    if (args->findings && args->findings->failed != NO_COLUMN)
        job_fail_at(args->descriptor.job, SPICA_ERROR_NOT_DEFINITE, args->findings->failed);
    if (args->findings && args->findings->suspect != NO_COLUMN)
        job_note_suspect(args->descriptor.job);
    if (SIMULATED && starpu_worker_get_type(worker) != STARPU_CPU_WORKER)
        job_count_use(args->descriptor.job, args->priced.use);
    if (args->descriptor.record)
        close_record(args, worker);
    task_done(&args->descriptor, processor_kind_of(starpu_worker_get_type(worker)), worker);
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

struct starpu_codelet *codelet_of_type(enum task_type type)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, describe_codelets);
    return &codelets[type];
}

const spica_task *runtime_task(const void *task)
{
    const struct starpu_task *theirs = task;
    const bool is_ours = theirs && theirs->cl && theirs->cl->callback_func == finished;
    return is_ours ? &((const struct task_arguments *)theirs->cl_arg)->description : NULL;
}
