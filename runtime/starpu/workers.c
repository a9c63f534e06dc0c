/* Opens and closes the devices of StarPU's workers, on their own threads, and loads the performance
 * models of all workers. */
#include "runtime/starpu/workers.h"

#include "base/signals.h"
#include "base/status.h"
#include "cuda/cuda.h"
#include "opencl/opencl.h"
#include "runtime/starpu/allocator.h"

#include <math.h>
#include <sched.h>
#include <stdio.h>

/* Indexed by StarPU's worker id. */
static struct device_worker slots[STARPU_NMAXWORKERS];

/* The model of a core, for each set of kernels that has been used. */
static struct {
    const struct kernels *kernels;
    struct model model;
} host_models[KERNELS_BLAS + 1];

enum processor_kind processor_kind_of(enum starpu_worker_archtype type)
{
    return type == STARPU_CPU_WORKER      ? PROCESSOR_CPU
           : type == STARPU_CUDA_WORKER   ? PROCESSOR_CUDA
           : type == STARPU_OPENCL_WORKER ? PROCESSOR_OPENCL
                                          : PROCESSOR_KINDS;
}

struct device_worker *device_worker(int worker)
{
    return &slots[worker];
}

int open_worker_on(enum starpu_worker_archtype type, int device)
{
    for (int w = 0; w < (int)starpu_worker_get_count(); w++)
        if (slots[w].open && starpu_worker_get_type(w) == type &&
            starpu_worker_get_devid(w) == device)
            return w;
    return -1;
}

/* A simulated processor is known by name alone, so its model must come from a stored file. */
static struct processor simulated_processor(enum processor_kind kind)
{
    const char *platform = getenv("STARPU_HOSTNAME");
    struct processor processor = host_processor("simulated");
    processor.kind = kind;
    snprintf(processor.name, sizeof processor.name, "simulated %s %s", platform ? platform : "",
             processor_kind_name(kind));
    return processor;
}

static spica_status open_device(int id, struct device_worker *worker)
{
    const enum starpu_worker_archtype type = starpu_worker_get_type(id);
#if WITH_CUDA
    if (type == STARPU_CUDA_WORKER)
        return cuda_open(starpu_cuda_get_local_stream(), &worker->device);
#endif
#if SPICA_HAVE_OPENCL
    if (type == STARPU_OPENCL_WORKER) {
        cl_command_queue queue;
        starpu_opencl_get_current_queue(&queue);
        return opencl_open(queue, &worker->device);
    }
#endif
    worker->device = NULL;
    return FAIL(SPICA_ERROR_RESOURCE, "this build of Spica has no code for %s devices",
                starpu_worker_get_type_as_string(type));
}

/* open_here(), ask_here() and close_here() are tasks, which visit() runs on the device's own
 * worker. */
static void open_here(void *buffers[], void *argument)
{
    (void)buffers;
    (void)argument;
    struct device_worker *worker = &slots[starpu_worker_get_id()];
    worker->status = open_device(starpu_worker_get_id(), worker);
    snprintf(worker->message, sizeof worker->message, "%s", spica_message());
}

static void ask_here(void *buffers[], void *argument)
{
    (void)buffers;
    (void)argument;
    if (WITH_CUDA)
        slots[starpu_worker_get_id()].free_bytes = (double)cuda_free_bytes();
}

static void close_here(void *buffers[], void *argument)
{
    (void)buffers;
    (void)argument;
    device_close(slots[starpu_worker_get_id()].device);
    allocator_trim(starpu_worker_get_local_memory_node());
}

/* Runs a function on each of some workers of a context, all at the same time, and waits. */
static void visit(const int *workers, int count, unsigned context, starpu_cpu_func_t function)
{
    struct starpu_codelet codelet = {.cuda_funcs = {function},
                                     .opencl_funcs = {function},
                                     .where = STARPU_CUDA | STARPU_OPENCL,
                                     .name = "spica_device"};
    struct starpu_task tasks[STARPU_NMAXWORKERS];
    bool sent[STARPU_NMAXWORKERS];
    for (int w = 0; w < count; w++) {
        starpu_task_init(&tasks[w]);
        tasks[w].cl = &codelet;
        tasks[w].sched_ctx = context;
        tasks[w].execute_on_a_specific_worker = 1;
        tasks[w].workerid = workers[w];
        tasks[w].detach = 0;
        sent[w] = starpu_task_submit(&tasks[w]) == 0;
    }
    for (int w = 0; w < count; w++)
        if (!sent[w] || starpu_task_wait(&tasks[w]) == 0)
            starpu_task_clean(&tasks[w]);
}

/* Loads the models of a worker whose device has opened, and marks the worker as open. */
static void load_models(int id)
{
    struct device_worker *worker = &slots[id];
    const struct processor processor =
        SIMULATED ? simulated_processor(processor_kind_of(starpu_worker_get_type(id)))
                  : *device_processor(worker->device);
    model_load(&processor, false, &worker->model[false]);
    model_load(&processor, true, &worker->model[true]);
    worker->open = true;
}

void workers_open(const int *workers, int count, unsigned context)
{
    int untried[STARPU_NMAXWORKERS];
    int trying = 0;
    for (int w = 0; w < count; w++) {
        struct device_worker *worker = &slots[workers[w]];
        if (!worker->open && worker->status == SPICA_OK) {
            worker->free_bytes = INFINITY;
            worker->status = SIMULATED ? SPICA_OK : SPICA_ERROR_RESOURCE;
            strcpy(worker->message, "StarPU would not run a task on a device");
            untried[trying++] = workers[w];
        }
    }
    if (trying > 0 && !SIMULATED) {
        struct handlers handlers; /* which an OpenCL compiler may replace */
        handlers_save(&handlers);
        visit(untried, trying, context, open_here);
        handlers_restore(&handlers);
    }
    for (int w = 0; w < trying; w++)
        if (slots[untried[w]].status == SPICA_OK)
            load_models(untried[w]);
}

void workers_ask_memory(const int *workers, int count, unsigned context, bool again)
{
    int asked[STARPU_NMAXWORKERS];
    int asking = 0;
    for (int w = 0; w < count; w++)
        if (slots[workers[w]].device && starpu_worker_get_type(workers[w]) == STARPU_CUDA_WORKER &&
            (again || isinf(slots[workers[w]].free_bytes)))
            asked[asking++] = workers[w];
    visit(asked, asking, context, ask_here);
}

const struct model *host_model(const struct kernels *kernels)
{
    int m = 0;
    while (host_models[m].kernels && host_models[m].kernels != kernels)
        m++;
    if (!host_models[m].kernels) {
        const struct processor processor =
            SIMULATED ? simulated_processor(PROCESSOR_CPU) : host_processor(kernels->name);
        model_load(&processor, false, &host_models[m].model);
        host_models[m].kernels = kernels;
    }
    return &host_models[m].model;
}

static unsigned give_way(void *unused)
{
    (void)unused;
    sched_yield();
    return 1;
}

/* Only CPU workers call the idle hook. OpenCL workers yield through the progression hook, because
 * an OpenCL driver may compute on the cores that poll it. */
void workers_give_way(bool yields)
{
    static int hook = -1, polling_hook = -1;
    if (yields && hook < 0) {
        hook = starpu_idle_hook_register(give_way, NULL);
        if (hook >= 0 && starpu_opencl_worker_get_count() > 0)
            polling_hook = starpu_progression_hook_register(give_way, NULL);
    } else if (!yields && hook >= 0) {
        starpu_idle_hook_deregister(hook);
        if (polling_hook >= 0)
            starpu_progression_hook_deregister(polling_hook);
        hook = polling_hook = -1;
    }
}

void workers_close(bool alive)
{
    int open[STARPU_NMAXWORKERS];
    int count = 0;
    for (int w = 0; w < STARPU_NMAXWORKERS; w++)
        if (slots[w].open && slots[w].device)
            open[count++] = w;
    if (alive)
        visit(open, count, 0, close_here);
    allocator_end();
    memset(slots, 0, sizeof slots);
    memset(host_models, 0, sizeof host_models);
}
