#include "codelets/runtime/starpu_tasks.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/status.h"
#include "codelets/runtime/starpu_pool.h"

#include <starpu.h>
#include <string.h>

/* A task's argument as StarPU holds it. The codelet's own arguments follow the buffers. */
struct parcel {
    struct job *job;
    const struct codelet *codelet;
    struct event *event;
    int32_t node;
    int32_t buffers;
    double flops;
    struct tile buffer[];
};

static void *parcel_arguments(struct parcel *parcel)
{
    return parcel->buffer + parcel->buffers;
}

/* Points a buffer at the copy of its data that this worker is to use. Scratch has no
 * other address. */
static void locate(struct tile *buffer, void *interface)
{
    if (((struct starpu_matrix_interface *)interface)->id == STARPU_MATRIX_INTERFACE_ID) {
        buffer->a = (double *)STARPU_MATRIX_GET_PTR(interface); // NOLINT(performance-no-int-to-ptr)
        buffer->ld = (int32_t)STARPU_MATRIX_GET_LD(interface);
        return;
    }
    char *bytes = (char *)STARPU_VARIABLE_GET_PTR(interface); // NOLINT(performance-no-int-to-ptr)
    if (!buffer->items) {
        prefer_huge_pages(bytes, STARPU_VARIABLE_GET_ELEMSIZE(interface));
        bytes += -(uintptr_t)bytes % SCRATCH_ALIGNMENT;
    }
    buffer->items = bytes;
}

static void run_on_cpu(void *interfaces[], void *argument)
{
    struct parcel *parcel = argument;
    for (int32_t i = 0; i < parcel->buffers; i++)
        locate(&parcel->buffer[i], interfaces[i]);
    job_execute(parcel->job, parcel->codelet, parcel_arguments(parcel), parcel->buffer,
                parcel->buffers);
}

static void finished(void *argument)
{
    const struct parcel *parcel = argument;
    job_task_done(parcel->job, parcel->event, parcel->flops);
}

/* StarPU's own record of a codelet, one for each type of task. */
static struct starpu_codelet *starpu_side(const struct codelet *codelet)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static struct starpu_codelet table[TASK_TYPES];
    struct starpu_codelet *entry = &table[codelet->type];
    pthread_mutex_lock(&lock);
    if (!entry->name)
        *entry = (struct starpu_codelet){.name = codelet->name,
                                         .where = STARPU_CPU,
                                         .cpu_funcs = {run_on_cpu},
                                         .nbuffers = STARPU_VARIABLE_NBUFFERS};
    pthread_mutex_unlock(&lock);
    return entry;
}

/* Priorities are squeezed if the scheduler has fewer levels than the job. Level 0 is left out,
 * because StarPU 1.3 leaks the record of it in each handle that such a task waited for. */
static int starpu_priority(const struct job *job)
{
    const int64_t top = max64(1, job->settings.top_priority);
    const int64_t most = min64(starpu_sched_get_max_priority(), top + 1);
    const int64_t least = max64(starpu_sched_get_min_priority(), most - top);
    const int64_t level = least + min64(job->draft.priority, top) * (most - least) / top;
    return (int)(level != 0 ? level : least < 0 ? -1 : 1);
}

static bool attach_data(struct starpu_task *task, const struct draft *draft)
{
    static const enum starpu_data_access_mode modes[] = {
        [READ] = STARPU_R,          [WRITE] = STARPU_W,
        [READ_WRITE] = STARPU_RW,   [COMMUTE] = STARPU_RW | STARPU_COMMUTE,
        [SCRATCH] = STARPU_SCRATCH,
    };
    task->nbuffers = draft->count;
    if (draft->count > STARPU_NMAXBUFS) {
        task->dyn_handles = allocate(draft->count, sizeof(starpu_data_handle_t));
        task->dyn_modes = allocate(draft->count, sizeof *task->dyn_modes);
        if (!task->dyn_handles || !task->dyn_modes) {
            free(task->dyn_handles);
            free(task->dyn_modes);
            task->dyn_handles = NULL;
            task->dyn_modes = NULL;
            return false;
        }
    }
    for (int32_t i = 0; i < draft->count; i++) {
        starpu_data_handle_t handle = pool_handle(draft->access[i].data);
        if (!handle)
            return false;
        (task->dyn_handles ? task->dyn_handles : task->handles)[i] = handle;
        (task->dyn_modes ? task->dyn_modes : task->modes)[i] = modes[draft->access[i].mode];
    }
    return true;
}

static bool attach_parcel(struct starpu_task *task, struct job *job, const void *arguments)
{
    const struct draft *draft = &job->draft;
    const size_t buffer_bytes = draft->count * sizeof(struct tile);
    task->cl_arg_size = sizeof(struct parcel) + buffer_bytes + draft->codelet->argument_bytes;
    struct parcel *parcel = allocate(1, task->cl_arg_size);
    if (!parcel)
        return false;
    *parcel =
        (struct parcel){job, draft->codelet, draft->event, draft->node, draft->count, draft->flops};
    memcpy(parcel->buffer, draft->buffer, buffer_bytes);
    memcpy(parcel_arguments(parcel), arguments, draft->codelet->argument_bytes);
    task->cl_arg = task->callback_arg = parcel;
    task->cl_arg_free = 1;
    return true;
}

void pool_submit(struct job *job, const void *arguments)
{
    struct starpu_task *task = starpu_task_create();
    task->cl = starpu_side(job->draft.codelet);
    task->callback_func = finished;
    task->priority = starpu_priority(job);
    task->flops = job->draft.flops;
    spica_status status = SPICA_ERROR_MEMORY;
    if (attach_data(task, &job->draft) && attach_parcel(task, job, arguments)) {
        job_task_sent(job, job->draft.event);
        const int error = starpu_task_submit(task);
        if (error == 0)
            return;
        job_task_done(job, job->draft.event, 0);
        status = FAIL(SPICA_ERROR_RESOURCE, "StarPU refused a task: %s", strerror(-error));
    }
    job_fail(job, status);
    task->destroy = 0;
    starpu_task_destroy(task);
}
