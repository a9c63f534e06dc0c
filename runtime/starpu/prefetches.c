/* StarPU has no call that lowers a count of prefetches, but it lowers one whenever a task that has
 * been prefetched reads the copy. So a task is prefetched to the host, where nothing is counted,
 * and then reads the device's copy. That is repeated until StarPU would evict the copy. */
#include "runtime/starpu/prefetches.h"

#if SINCE_1_4 && !defined(STARPU_NO_ASSERT)

#include <stdbool.h>
#include <stdlib.h>

/* The branch of 1.4 calls itself 1.4.99. */
static bool needs_settling(void)
{
    int major, minor, release;
    starpu_get_version(&major, &minor, &release);
    return (major > 1 || minor > 4 || release > 12) && starpu_memory_nodes_get_count() > 1;
}

/* A device's worker whose copy of the data has a count above zero, or -1. */
static int unsettled_worker(starpu_data_handle_t handle)
{
    for (int w = 0; w < (int)starpu_worker_get_count(); w++) {
        const enum starpu_worker_archtype type = starpu_worker_get_type(w);
        if ((type == STARPU_CUDA_WORKER || type == STARPU_OPENCL_WORKER) &&
            !starpu_data_can_evict(handle, starpu_worker_get_memory_node(w), STARPU_TASK_PREFETCH))
            return w;
    }
    return -1;
}

static void do_nothing(void *buffers[], void *argument)
{
    (void)buffers;
    (void)argument;
}

/* A simulation needs the length of every task, in microseconds. */
static double instant(struct starpu_task *task, struct starpu_perfmodel_arch *arch,
                      unsigned implementation)
{
    (void)task;
    (void)arch;
    (void)implementation;
    return 1;
}

static struct starpu_perfmodel model = {.type = STARPU_PER_ARCH, .arch_cost_function = instant};

#define READER                                                                                     \
    .where = STARPU_CUDA | STARPU_OPENCL, .cuda_funcs = {do_nothing},                              \
    .opencl_funcs = {do_nothing}, .nbuffers = 1, .modes = {STARPU_R}, .name = "spica_settle",      \
    .model = SIMULATED ? &model : NULL

static struct starpu_codelet reads_on_host = {READER, .specific_nodes = 1,
                                              .nodes = {STARPU_MAIN_RAM}};
static struct starpu_codelet reads_on_device = {READER};

/* StarPU calls this when the worker takes the task, before it fetches the data. */
static void turn_to_device(void *argument)
{
    struct starpu_task *task = argument;
    task->cl = &reads_on_device;
    task->prefetched = 1;
}

/* A task that lowers the count of a worker's copy by one. Context 0 has every worker. */
static struct starpu_task *settling_task(starpu_data_handle_t handle, int worker)
{
    struct starpu_task *task = starpu_task_create();
    task->cl = &reads_on_host;
    task->handles[0] = handle;
    task->sched_ctx = 0;
    task->execute_on_a_specific_worker = 1;
    task->workerid = worker;
    task->prologue_callback_pop_func = turn_to_device;
    task->prologue_callback_pop_arg = task;
    return task;
}

static bool submit(struct starpu_task *task)
{
    if (starpu_task_submit(task) == 0)
        return true;
    task->destroy = 0;
    starpu_task_destroy(task);
    return false;
}

static bool has_valid_copy(starpu_data_handle_t handle)
{
    int is_valid = 0;
    for (int node = 0; !is_valid && node < (int)starpu_memory_nodes_get_count(); node++)
        starpu_data_query_status(handle, node, NULL, &is_valid, NULL);
    return is_valid;
}

/* Claims to write the data on a node, which waits for all its tasks and transfers. */
static void claim(starpu_data_handle_t handle, int node)
{
    starpu_data_acquire_on_node(handle, node, STARPU_W);
    starpu_data_release_on_node(handle, node);
}

void prefetches_settle(starpu_data_handle_t handle)
{
    if (!needs_settling() || starpu_data_get_home_node(handle) != STARPU_MAIN_RAM)
        return;
    claim(handle, STARPU_ACQUIRE_NO_NODE);
    for (int worker; (worker = unsettled_worker(handle)) >= 0;) {
        if (!has_valid_copy(handle))
            claim(handle, STARPU_MAIN_RAM);
        struct starpu_task *task = settling_task(handle, worker);
        task->synchronous = 1;
        if (!submit(task))
            return;
    }
}

/* The arguments of prefetches_settle_then(), while a task runs. */
struct settling {
    starpu_data_handle_t handle;
    void (*settled)(void *context);
    void *context;
};

static void go_on(void *argument)
{
    const struct settling *settling = argument;
    prefetches_settle_then(settling->handle, settling->settled, settling->context);
}

void prefetches_settle_then(starpu_data_handle_t handle, void (*settled)(void *context),
                            void *context)
{
    const int worker = needs_settling() ? unsettled_worker(handle) : -1;
    struct settling *settling = worker >= 0 ? malloc(sizeof *settling) : NULL;
    if (settling) {
        *settling = (struct settling){handle, settled, context};
        struct starpu_task *task = settling_task(handle, worker);
        task->callback_func = go_on;
        task->callback_arg = settling;
        task->callback_arg_free = 1;
        if (submit(task))
            return;
    }
    settled(context);
}

#else

void prefetches_settle(starpu_data_handle_t handle)
{
    (void)handle;
}

void prefetches_settle_then(starpu_data_handle_t handle, void (*settled)(void *context),
                            void *context)
{
    (void)handle;
    settled(context);
}

#endif
