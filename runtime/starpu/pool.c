/* Starts, pauses, restarts and stops the process's one StarPU, which concurrent jobs share. */
#include "runtime/starpu/pool.h"

#include "base/status.h"
#include "runtime/pinned.h"
#include "runtime/starpu/handles.h"
#include "runtime/starpu/start.h"
#include "runtime/starpu/worker_set.h"
#include "runtime/starpu/workers.h"

/* Who has started the StarPU that is in use. */
enum ownership {
    STOPPED,
    OURS,     /* Spica's own */
    BORROWED, /* the application's, for as long as a job runs, since it may end at any time */
    LENT,     /* the application's until runtime_stop(), since it has named a context */
};

static struct {
    pthread_mutex_t lock;
    pthread_cond_t idle;
    enum ownership ownership;
    struct worker_request request; /* the one that Spica started StarPU for */
    int jobs;                      /* now running */
    bool has_run;                  /* Spica has tried to use StarPU in this process */
    bool awake;                    /* Spica has resumed StarPU, and must pause it again */
} pool = {.lock = PTHREAD_MUTEX_INITIALIZER, .idle = PTHREAD_COND_INITIALIZER};

/* Set in a child of fork() that cannot use StarPU; see pool_lost_in_fork(). */
static atomic_bool lost;

/* Runs in the child after fork(). The lock may be held by a thread that the child does not have. */
static void take_stock_in_child(void)
{
    const bool is_free = pthread_mutex_trylock(&pool.lock) == 0;
    if (!is_free || pool.has_run)
        lost = true;
    if (is_free)
        pthread_mutex_unlock(&pool.lock);
}

bool pool_lost_in_fork(void)
{
    return lost;
}

bool pool_is_reachable(void)
{
    return !lost && starpu_worker_get_id() < 0;
}

bool pool_is_theirs(void)
{
    if (!pool_is_reachable())
        return !lost;
    pthread_mutex_lock(&pool.lock);
    const bool theirs = pool.ownership != OURS && starpu_is_initialized();
    pthread_mutex_unlock(&pool.lock);
    return theirs;
}

/* Whether StarPU still runs. An application that has shut its StarPU down too early has only leaked
 * Spica's handles. */
static bool is_alive(void)
{
    return pool.ownership == OURS || starpu_is_initialized();
}

/* wake() resumes the workers and rest() pauses them. StarPU counts pauses less resumptions, so the
 * pair leaves an application's StarPU as it was, paused or not. The caller of these, and of the
 * static functions below, holds the lock. */
static void wake(void)
{
    if (pool.awake || pool.ownership == STOPPED)
        return;
    starpu_resume();
    pool.awake = true;
}

static void rest(void)
{
    if (pool.awake)
        starpu_pause();
    pool.awake = false;
}

/* Runs before fork(). The child cannot reach the devices, so the host needs all data that is on
 * them. If a job is running, that data is lost to the child instead. */
static void write_back_for_child(void)
{
    if (!pool_is_reachable() || pthread_mutex_trylock(&pool.lock) != 0)
        return;
    if (pool.jobs == 0 && pool.ownership != STOPPED && is_alive()) {
        wake();
        handles_fetch_all();
        rest();
    }
    pthread_mutex_unlock(&pool.lock);
}

__attribute__((constructor)) static void watch_forks(void)
{
    pthread_atfork(write_back_for_child, NULL, take_stock_in_child);
}

/* Drops all that Spica keeps in StarPU, and shuts StarPU down if Spica started it. */
static void stop(void)
{
    wake();
    if (is_alive())
        handles_fetch_all();
    handles_drop_all(is_alive() ? DROP_CONTENTS : FORGET);
    memory_unpin_all();
    workers_close(is_alive());
    if (pool.ownership == OURS) {
        starpu_shutdown();
        pool.awake = false;
    }
    rest();
    pool.ownership = STOPPED;
}

/* Adopts the application's StarPU if there is one. Otherwise starts StarPU and leaves it paused,
 * unless the request names a context, which check_hosting() then refuses. */
static spica_status start(const struct worker_request *request)
{
    pool.has_run = true;
    if (starpu_is_initialized()) {
        if (starpu_memory_nodes_get_numa_count() > 1)
            return FAIL(SPICA_ERROR_RESOURCE, "the application's StarPU must have one node of main "
                                              "memory: start it with STARPU_USE_NUMA=0");
        pool.ownership = BORROWED;
    } else if (!request->hosting.has_context) {
        TRY(start_quietly(request));
        starpu_pause();
        pool.ownership = OURS;
        pool.request = *request;
    }
    return SPICA_OK;
}

static bool same_scheduler(const struct worker_request *a, const struct worker_request *b)
{
    return a->hosting.policy == b->hosting.policy && a->scheduler == b->scheduler;
}

/* Whether a StarPU started for `running` will do for `asked`. A problem too small to take GPUs by
 * default leaves running those that a larger one has started. */
static bool serves(const struct worker_request *running, const struct worker_request *asked)
{
    const int *has = running->count, *wants = asked->count;
    if (!same_scheduler(running, asked) || running->device_megabytes != asked->device_megabytes ||
        has[PROCESSOR_OPENCL] != wants[PROCESSOR_OPENCL])
        return false;
    for (enum processor_kind kind = PROCESSOR_CUDA; kind < PROCESSOR_KINDS; kind++)
        if (wants[kind] > 0 && running->first[kind] != asked->first[kind])
            return false;
    const int spare = asked->any_cuda && wants[PROCESSOR_CUDA] == 0 ? has[PROCESSOR_CUDA] : 0;
    return has[PROCESSOR_CUDA] == wants[PROCESSOR_CUDA] + spare &&
           has[PROCESSOR_CPU] <= wants[PROCESSOR_CPU] &&
           has[PROCESSOR_CPU] + spare >= wants[PROCESSOR_CPU];
}

static bool needs_restart(const struct worker_request *request)
{
    return pool.ownership == OURS ? !request->hosting.has_context && !serves(&pool.request, request)
                                  : pool.ownership == LENT && !is_alive();
}

/* Refuses a request that does not fit with who has started StarPU. */
static spica_status check_hosting(const struct worker_request *request)
{
    const bool is_theirs = pool.ownership == BORROWED || pool.ownership == LENT;
    if (request->hosting.has_context && !is_theirs)
        return FAIL(SPICA_ERROR_STATE, "a scheduling context is named, but the application has not "
                                       "started StarPU; call spica_stop_workers() before it does");
    if (is_theirs && request->hosting.policy)
        return FAIL(SPICA_ERROR_ARGUMENT, "the application has started StarPU, so a policy takes "
                                          "effect only through a scheduling context of its own");
    if (is_theirs && request->device_megabytes > 0)
        return FAIL(SPICA_ERROR_ARGUMENT, "device_memory cannot limit the application's StarPU");
    if (is_theirs && !request->hosting.has_context && request_insists(request))
        return FAIL(SPICA_ERROR_ARGUMENT,
                    "to use the devices of the application's StarPU, name a scheduling context");
    return SPICA_OK;
}

static void leave(void)
{
    if (--pool.jobs > 0)
        return;
    if (pool.ownership == BORROWED)
        stop();
    rest();
    workers_give_way(false);
    pthread_cond_broadcast(&pool.idle);
}

static spica_status enter(struct job *job)
{
    const struct worker_request *request = &job->settings.workers;
    while (needs_restart(request) && pool.jobs > 0)
        pthread_cond_wait(&pool.idle, &pool.lock);
    if (needs_restart(request))
        stop();
    if (pool.ownership == STOPPED)
        TRY(start(request));
    pool.jobs++;
    /* A spinning worker holds up whoever shares its core: the thread that submits, other workers,
     * or the ranks that it waits for. An application's workers are changed only for the last. */
    if (pool.ownership == OURS || (job->settings.cluster && pool.ownership != STOPPED))
        workers_give_way(true);
    wake();
    spica_status status = check_hosting(request);
    if (status == SPICA_OK && request->hosting.has_context)
        pool.ownership = LENT;
    if (status == SPICA_OK)
        status = worker_set_choose(job, pool.ownership == OURS, pool.jobs == 1);
    job->worker_set->is_ours = pool.ownership == OURS;
    if (status < 0)
        leave();
    return status;
}

spica_status pool_enter(struct job *job)
{
    pthread_mutex_lock(&pool.lock);
    const spica_status status = enter(job);
    pthread_mutex_unlock(&pool.lock);
    return status;
}

void pool_leave(void)
{
    pthread_mutex_lock(&pool.lock);
    leave();
    pthread_mutex_unlock(&pool.lock);
}

/* Begins a call on a handle, which pool_leave() ends. It counts as a job, so that StarPU cannot
 * stop meanwhile. Returns whether StarPU still runs. */
static bool enter_for_handle(void)
{
    pthread_mutex_lock(&pool.lock);
    pool.jobs++;
    const bool alive = is_alive();
    if (alive && starpu_memory_nodes_get_count() > 1)
        wake(); /* only a device's worker can finish a transfer, or a prefetch that is left over */
    pthread_mutex_unlock(&pool.lock);
    return alive;
}

bool pool_can_fetch(void)
{
    if (!pool_is_reachable())
        return false;
    pthread_mutex_lock(&pool.lock);
    const bool alive = is_alive();
    pthread_mutex_unlock(&pool.lock);
    return alive;
}

void pool_fetch(struct data *data)
{
    if (!pool_is_reachable())
        return;
    if (enter_for_handle())
        handle_fetch(data);
    pool_leave();
    thread_count_use((struct device_use){.moved = (double)data_bytes(data)});
}

void pool_unregister(struct data *data, bool keep_contents)
{
    if (lost) {
        data->handle = NULL;
        return;
    }
    if (!pool_is_reachable()) {
        handle_drop(data, DROP_LATER);
        return;
    }
    const bool alive = enter_for_handle();
    handle_drop(data, !alive ? FORGET : keep_contents ? KEEP_CONTENTS : DROP_CONTENTS);
    pool_leave();
}

void pool_stop(void)
{
    if (lost)
        return;
    pthread_mutex_lock(&pool.lock);
    while (pool.jobs > 0)
        pthread_cond_wait(&pool.idle, &pool.lock);
    if (pool.ownership != STOPPED)
        stop();
    pthread_mutex_unlock(&pool.lock);
}
