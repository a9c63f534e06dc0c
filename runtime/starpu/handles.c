/* Registers data with StarPU on demand, and lists it so that all handles can be dropped when StarPU
 * stops. */
#include "runtime/starpu/handles.h"

#include "base/memory.h"
#include "base/status.h"
#include "runtime/starpu/allocator.h"
#include "runtime/starpu/dirty.h"
#include "runtime/starpu/prefetches.h"
#include "runtime/starpu/start.h"

/* Guards the list of registered data. It is never held while waiting for a task. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct data *registered;

/* All data is plain bytes to StarPU, so that a tile keeps its leading dimension on a device. */
static starpu_data_handle_t new_handle(const struct data *data)
{
    starpu_data_handle_t handle =
        data->scratch /* with room to start on a cache line */
            ? allocator_register(-1, NULL, data->bytes + CACHE_LINE)
            : allocator_register(STARPU_MAIN_RAM, data->tile.items, data_bytes(data));
    starpu_data_set_sequential_consistency_flag(handle, !data->constant);
    return handle;
}

void *handle_of(struct data *data)
{
    if (data->handle)
        return data->handle;
    /* StarPU retries for ever when it cannot allocate a worker's scratch. */
    const int workers = (int)starpu_cpu_worker_get_count();
    const double copies =
        (double)data->bytes *
        (data->most_workers > 0 && data->most_workers < workers ? data->most_workers : workers);
    if (data->scratch && !can_map(copies + POOL_HEADROOM)) {
        set_message("out of memory: the workers need %.0f MB", megabytes(copies + POOL_HEADROOM));
        return NULL;
    }
    pthread_mutex_lock(&lock);
    if (!data->handle) {
        data->previous = NULL;
        data->next = registered;
        if (data->next)
            data->next->previous = data;
        registered = data;
        data->handle = new_handle(data);
    }
    pthread_mutex_unlock(&lock);
    return data->handle;
}

void handle_fence(void *handle)
{
    static struct starpu_codelet fence = {
        .where = STARPU_NOWHERE, .nbuffers = 1, .modes = {STARPU_RW}, .name = "spica_fence"};
    struct starpu_task *task = starpu_task_create();
    task->cl = &fence;
    task->handles[0] = handle;
    task->priority = 1; /* see starpu_priority() */
    if (starpu_task_submit(task) != 0) {
        task->destroy = 0;
        starpu_task_destroy(task);
    }
}

/* The fence keeps one acquisition from directly following another. It would then wait at priority
 * 0, for which StarPU 1.3 leaks memory. */
void handle_hold(void *handle, bool overwrites, void (*held)(void *context), void *context)
{
    if (overwrites)
        handle_fence(handle);
    starpu_data_acquire_cb(handle, overwrites ? STARPU_W : STARPU_R, held, context);
}

void handle_fetch(struct data *data)
{
    if (!data->stale || !data->handle)
        return;
    starpu_data_acquire(data->handle, STARPU_R);
    starpu_data_release(data->handle);
    data->stale = false;
}

void handles_fetch_all(void)
{
    pthread_mutex_lock(&lock);
    for (struct data *data = registered; data; data = data->next)
        handle_fetch(data);
    pthread_mutex_unlock(&lock);
}

/* Detaches and returns the handle of `data` or, if that is null, of any registered data. Returns
 * null if there is none. */
static starpu_data_handle_t take_handle(struct data *data)
{
    pthread_mutex_lock(&lock);
    data = data ? data : registered;
    starpu_data_handle_t handle = data ? data->handle : NULL;
    if (handle) {
        dirty_remove(data);
        *(data->previous ? &data->previous->next : &registered) = data->next;
        if (data->next)
            data->next->previous = data->previous;
        data->handle = NULL; /* last, since its owner may free it on seeing this */
    }
    pthread_mutex_unlock(&lock);
    return handle;
}

static void unregister(starpu_data_handle_t handle, enum drop_mode drop_mode)
{
    if (drop_mode == KEEP_CONTENTS || drop_mode == DROP_CONTENTS)
        prefetches_settle(handle);
    if (drop_mode == KEEP_CONTENTS)
        starpu_data_unregister(handle);
    else if (drop_mode == DROP_CONTENTS)
        starpu_data_unregister_no_coherency(handle);
    else if (drop_mode == DROP_LATER)
        starpu_data_unregister_submit(handle);
}

void handle_drop(struct data *data, enum drop_mode drop_mode)
{
    starpu_data_handle_t handle = take_handle(data);
    if (handle)
        unregister(handle, drop_mode);
}

void handles_drop_all(enum drop_mode drop_mode)
{
    for (starpu_data_handle_t handle; (handle = take_handle(NULL));)
        unregister(handle, drop_mode);
}
