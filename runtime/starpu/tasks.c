/* Turns the task in a job's builder into a StarPU task: its priority, the workers that may run it,
 * its handles and its arguments. */
#include "runtime/starpu/tasks.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/status.h"
#include "runtime/starpu/arguments.h"
#include "runtime/starpu/dirty.h"
#include "runtime/starpu/handles.h"

#include <math.h>

/* A device holds the data of the task that runs, of those queued behind it and of one on its way,
 * and StarPU waits for ever if they do not fit. */
enum { TASKS_IN_DEVICE_MEMORY = 4 };

/* job_broadcast() sends data only if a device's memory would hold it this many times. */
enum { BROADCAST_SHARE = 16 };

/* The tasks by which job_survey() compares processors: an update of order 2048, the fronts of under
 * 1e9 flops in a mesh of some 100,000 variables, and a diagonal tile of order 512. */
static const struct work SURVEYED_UPDATE = {2 * 0x1p33, 4 * 0x1p22, 1};
static const struct work SURVEYED_SUBTREE = {3e10, 3e8, 3e3};
static const struct work SURVEYED_TILE = {0x1p27 / 3, 0x1p18, 0x1p9};

/* Resident data may fill this share of the devices' memory. The rest is for what comes and goes. */
static const double RESIDENT_SHARE = 0.75;

/* In a task on a device, data that is not host-readable gets made-up addresses from here on, where
 * no process has memory. They serve only to find the data's binding. */
static const uintptr_t NOWHERE = UINTPTR_MAX / 4 + 1;

/* Maps the task's priority into the scheduler's range, compressing it if that has fewer levels than
 * the job. Level 0 is left out, because StarPU 1.3 leaks a list node in each handle that a task of
 * that level has waited for. */
static int starpu_priority(const struct job *job)
{
    const int64_t top = max64(1, job->settings.top_priority);
    const int64_t most =
        min64(job->worker_set->most_priority, max64(1, job->worker_set->least_priority) + top);
    const int64_t least = max64(job->worker_set->least_priority, most - top);
    const int64_t level =
        least + min64(job->builder.attributes.priority, top) * (most - least) / top;
    return (int)(level != 0 ? level : least < 0 ? -1 : 1);
}

static size_t task_bytes(const struct worker_set *set)
{
    return set->device_bytes / TASKS_IN_DEVICE_MEMORY;
}

static bool is_device_of(const struct worker_set *set, int worker)
{
    return (set->workers[worker / 32] >> worker % 32 & 1) &&
           starpu_worker_get_type(worker) != STARPU_CPU_WORKER;
}

/* A reproducible job must be using Spica's own CPU kernels, whose bits the devices match. */
bool job_may_offload(const struct job *job, enum task_type type, size_t bytes)
{
    return job_has_devices(job) && (!job->settings.exact || job->settings.kernels->is_own) &&
           !(job->settings.cpu_types >> type & 1) && bytes <= task_bytes(job->worker_set);
}

bool job_is_exact(const struct job *job)
{
    return job->settings.exact;
}

/* Whether the task in the builder may run on a device. It needs a device implementation, and must
 * not add to a tile whose extended sums are kept on the host. */
static bool may_offload(const struct job *job)
{
    const struct task_builder *builder = &job->builder;
    if (!job->worker_set->devices || !builder->descriptor.codelet->device)
        return false;
    if (builder->attributes.home.device == NO_DEVICE && !job->settings.offload_all)
        return false;
    size_t bytes = 0;
    for (const struct access *access = builder->access; access < builder->access + builder->count;
         access++) {
        if (access->data->attachment && (access->mode == READ_WRITE || access->mode == COMMUTE))
            return false;
        bytes += data_bytes(access->data);
    }
    return job_may_offload(job, builder->descriptor.codelet->type, bytes);
}

/* The first access that reads the same data as access i, or i itself. */
static int32_t first_alike(const struct task_builder *builder, int32_t i)
{
    int32_t first = builder->access[i].mode == READ ? 0 : i;
    while (builder->access[first].data != builder->access[i].data)
        first++;
    return first;
}

/* Gives the StarPU task its handles and modes, with one handle for data that is read several times,
 * and fills in `handle_index`. Returns false if memory is short. */
static bool attach_data(struct starpu_task *task, const struct task_builder *builder,
                        int32_t *handle_index)
{
    static const enum starpu_data_access_mode modes[] = {
        [READ] = STARPU_R,          [WRITE] = STARPU_W,
        [READ_WRITE] = STARPU_RW,   [COMMUTE] = STARPU_RW | STARPU_COMMUTE,
        [SCRATCH] = STARPU_SCRATCH,
    };
    task->nbuffers = 0;
    if (builder->count > STARPU_NMAXBUFS) {
        task->dyn_handles = allocate(builder->count, sizeof(starpu_data_handle_t));
        task->dyn_modes = allocate(builder->count, sizeof *task->dyn_modes);
        if (!task->dyn_handles || !task->dyn_modes) {
            free(task->dyn_handles);
            free(task->dyn_modes);
            task->dyn_handles = NULL;
            task->dyn_modes = NULL;
            return false;
        }
    }
    for (int32_t i = 0; i < builder->count; i++) {
        const int32_t first = first_alike(builder, i);
        handle_index[i] = first < i ? handle_index[first] : task->nbuffers;
        if (first < i)
            continue;
        starpu_data_handle_t handle = handle_of(builder->access[i].data);
        if (!handle)
            return false;
        (task->dyn_handles ? task->dyn_handles : task->handles)[handle_index[i]] = handle;
        (task->dyn_modes ? task->dyn_modes : task->modes)[handle_index[i]] =
            modes[builder->access[i].mode];
        task->nbuffers++;
    }
    return true;
}

/* Gives each buffer the address that stands for it on any device. Data that the task writes, or
 * that the host will rewrite between jobs, is listed as dirty unless it is to stay on the device.
 */
static void prepare_for_devices(struct job *job, struct binding *binding)
{
    uintptr_t next = NOWHERE;
    for (int32_t i = 0; i < job->builder.count; i++) {
        const struct access access = job->builder.access[i];
        struct data *data = access.data;
        const uintptr_t address = data->host_readable ? (uintptr_t)data->tile.items : next;
        // NOLINTNEXTLINE(performance-no-int-to-ptr)
        binding[i] = (struct binding){.address = (void *)address, .bytes = data_bytes(data)};
        next += round_up((int64_t)data_bytes(data) + 1, CACHE_LINE);
        const bool writes = access.mode != READ && access.mode != SCRATCH;
        const bool stays = data->resident && job->worker_set->keeps_resident;
        if (writes && data->resident)
            data->stale = stays;
        if (data->transient || (writes && !stays))
            dirty_add(&job->worker_set->dirty, data);
    }
}

/* Allocates and fills the StarPU task's argument block. Returns null if memory is short. */
static struct task_arguments *attach_arguments(struct starpu_task *task, struct job *job,
                                               const void *arguments)
{
    const struct task_builder *builder = &job->builder;
    const int32_t bindings = task->where == STARPU_CPU ? 0 : builder->count;
    const size_t argument_bytes = builder->descriptor.codelet->argument_bytes;
    const size_t argument_room = round_up((int64_t)argument_bytes, sizeof(int32_t));
    task->cl_arg_size = sizeof(struct task_arguments) + builder->count * sizeof(struct tile) +
                        bindings * sizeof(struct binding) + argument_room +
                        builder->count * sizeof(int32_t);
    struct task_arguments *args = allocate(1, task->cl_arg_size);
    if (!args)
        return NULL;
    struct binding *binding = (struct binding *)(args->buffer + builder->count);
    *args = (struct task_arguments){.descriptor = builder->descriptor,
                                    .description = builder_description(builder),
                                    .arguments = binding + bindings,
                                    .binding = binding,
                                    .handle_index =
                                        (int32_t *)((char *)(binding + bindings) + argument_room),
                                    .buffers = builder->count};
    memcpy(args->buffer, builder->buffer, builder->count * sizeof(struct tile));
    memcpy(args->arguments, arguments, argument_bytes);
    task->cl_arg = task->callback_arg = args;
    task->cl_arg_free = 1;
    return args;
}

bool job_offloads_all(const struct job *job)
{
    return job_has_devices(job) && job->settings.offload_all;
}

bool job_has_chosen_scheduler(const struct job *job)
{
    const struct worker_request *request = &job->settings.workers;
    return request->scheduler || request->hosting.policy || request->hosting.has_context;
}

/* How many times faster than a core the slowest of the job's devices is at a task. */
static double least_speed(const struct job *job, enum task_type type, struct work work)
{
    const struct worker_set *set = job->worker_set;
    double slowest = 0;
    for (int w = 0; w < STARPU_NMAXWORKERS; w++)
        if (is_device_of(set, w))
            slowest = fmax(
                slowest, model_seconds(&device_worker(w)->model[job->settings.exact], type, work));
    return model_seconds(set->host, type, work) / slowest;
}

struct device_survey job_survey(const struct job *job)
{
    if (!job_has_devices(job))
        return (struct device_survey){0};
    return (struct device_survey){devices_in(job->report.workers),
                                  (double)task_bytes(job->worker_set),
                                  least_speed(job, TASK_UPDATE, SURVEYED_UPDATE),
                                  least_speed(job, TASK_SUBTREE, SURVEYED_SUBTREE),
                                  least_speed(job, TASK_FACTORIZE, SURVEYED_TILE)};
}

bool job_keep_resident(struct job *job, double bytes)
{
    const int devices = devices_in(job->report.workers);
    if (devices == 0 || job->engine)
        return false;
    job->worker_set->keeps_resident =
        bytes <= RESIDENT_SHARE * devices * (double)job->worker_set->device_bytes;
    return job->worker_set->keeps_resident;
}

void job_preload(const struct job *job, struct data *data, int device)
{
    if (!job_has_devices(job) || data_bytes(data) > job->worker_set->device_bytes / BROADCAST_SHARE)
        return;
    starpu_data_handle_t handle = handle_of(data);
    const uint32_t *workers = job->worker_set->on_device[device];
    for (int w = 0; handle && w < STARPU_NMAXWORKERS; w++)
        if (workers[w / 32] >> w % 32 & 1)
            starpu_data_fetch_on_node(handle, starpu_worker_get_memory_node(w), 0);
}

void job_broadcast(const struct job *job, struct data *data)
{
    for (int device = 0; device < devices_in(job->report.workers); device++)
        job_preload(job, data, device);
}

/* Lets a task run on the job's devices. One whose home is a device runs only there. */
static void allow_devices(const struct job *job, struct starpu_task *task)
{
    struct worker_set *set = job->worker_set;
    const struct home home = job->builder.attributes.home;
    const bool is_tied = home.is_set && home.device >= 0;
    const int devices = devices_in(job->report.workers);
    task->where = (int32_t)(set->devices | (is_tied || job->settings.offload_all ? 0 : STARPU_CPU));
    task->workerids = is_tied ? set->on_device[home.device % devices] : set->workers;
    task->workerids_len = WORKER_WORDS;
}

void pool_submit(struct job *job, const void *arguments)
{
    const struct task_descriptor *descriptor = &job->builder.descriptor;
    struct starpu_task *task = starpu_task_create();
    task->cl = codelet_of_type(descriptor->codelet->type);
    task->sched_ctx = job->worker_set->context;
    task->priority = starpu_priority(job);
    task->flops = descriptor->work.flops;
    task->where = STARPU_CPU;
    if (may_offload(job))
        allow_devices(job, task);
    struct task_arguments *args = attach_arguments(task, job, arguments);
    if (!args || !attach_data(task, &job->builder, args->handle_index)) {
        job_fail(job, SPICA_ERROR_MEMORY);
    } else {
        if (task->where != STARPU_CPU)
            prepare_for_devices(job, args->binding);
        if (SIMULATED && task->where != STARPU_CPU)
            price_on_devices(args);
        task_sent(descriptor);
        job->owes_prompt = job->worker_set->do_schedule != NULL;
        const int error = starpu_task_submit(task);
        if (error == 0)
            return;
        job_fail(job, FAIL(SPICA_ERROR_RESOURCE, "StarPU refused a task: %s", strerror(-error)));
        task_done(descriptor, PROCESSOR_CPU, -1);
    }
    task->destroy = 0;
    starpu_task_destroy(task);
}
