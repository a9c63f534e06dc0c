#include "codelets/runtime/starpu_pool.h"

#include "base/machine.h"
#include "base/status.h"
#include "codelets/runtime/starpu_start.h"

#include <pthread.h>
#include <starpu.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

static struct {
    pthread_mutex_t lock;
    pthread_cond_t idle;
    bool running;
    bool borrowed; /* the application started StarPU, so it is not ours to pause or restart */
    int workers;
    char scheduler[SPICA_TEXT_SIZE];
    int jobs;
    struct data *registered;
} pool = {.lock = PTHREAD_MUTEX_INITIALIZER, .idle = PTHREAD_COND_INITIALIZER};

static atomic_bool lost;

static void mark_lost(void)
{
    lost = true;
}

static void watch_forks(void)
{
    pthread_atfork(NULL, NULL, mark_lost);
}

bool pool_lost_in_fork(void)
{
    return lost;
}

/* The caller holds the lock. */
static void unregister(struct data *data)
{
    starpu_data_unregister(data->handle);
    *(data->previous ? &data->previous->next : &pool.registered) = data->next;
    if (data->next)
        data->next->previous = data->previous;
    data->handle = NULL; /* last, since its owner may free it on seeing this */
}

void pool_unregister(struct data *data)
{
    if (lost) {
        data->handle = NULL;
        return;
    }
    pthread_mutex_lock(&pool.lock);
    if (data->handle)
        unregister(data);
    pthread_mutex_unlock(&pool.lock);
}

static starpu_data_handle_t new_handle(const struct data *data)
{
    const struct tile *tile = &data->tile;
    starpu_data_handle_t handle;
    if (data->scratch)
        starpu_variable_data_register(&handle, -1, 0, data->bytes + SCRATCH_ALIGNMENT);
    else if (data->bytes > 0)
        starpu_variable_data_register(&handle, STARPU_MAIN_RAM, (uintptr_t)tile->items,
                                      data->bytes);
    else
        starpu_matrix_data_register(&handle, STARPU_MAIN_RAM, (uintptr_t)tile->a, tile->ld,
                                    tile->rows, tile->columns, sizeof(double));
    if (data->constant)
        starpu_data_set_sequential_consistency_flag(handle, 0);
    return handle;
}

void *pool_handle(struct data *data)
{
    if (data->handle)
        return data->handle;
    /* StarPU retries for ever when it cannot allocate a worker's scratch. */
    const double copies = (double)data->bytes * starpu_cpu_worker_get_count();
    if (data->scratch && !machine_can_map(copies + POOL_HEADROOM)) {
        set_message("out of memory: the workers need %.0f bytes of scratch", copies);
        return NULL;
    }
    pthread_mutex_lock(&pool.lock);
    if (!data->handle) {
        data->previous = NULL;
        data->next = pool.registered;
        if (data->next)
            data->next->previous = data;
        pool.registered = data;
        data->handle = new_handle(data);
    }
    pthread_mutex_unlock(&pool.lock);
    return data->handle;
}

static void stop(void)
{
    if (!pool.borrowed)
        starpu_resume();
    while (pool.registered)
        unregister(pool.registered);
    if (!pool.borrowed)
        starpu_shutdown();
    pool.running = false;
}

/* Leaves StarPU paused, unless it is the application's. */
static spica_status start(int workers, const char *scheduler)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, watch_forks);
    pool.borrowed = starpu_is_initialized();
    if (!pool.borrowed) {
        TRY(start_quietly(workers, scheduler));
        starpu_pause();
    } else if (starpu_memory_nodes_get_numa_count() > 1 || starpu_cpu_worker_get_count() == 0) {
        return FAIL(SPICA_ERROR_RESOURCE,
                    "the application's StarPU needs CPU workers that share one memory node");
    }
    pool.running = true;
    pool.workers = workers;
    snprintf(pool.scheduler, sizeof pool.scheduler, "%s", scheduler);
    return SPICA_OK;
}

static bool needs_restart(int workers, const char *scheduler)
{
    return pool.running && !pool.borrowed &&
           (pool.workers != workers || strcmp(pool.scheduler, scheduler) != 0);
}

spica_status pool_enter(int workers, const char *scheduler, int *granted)
{
    pthread_mutex_lock(&pool.lock);
    while (needs_restart(workers, scheduler) && pool.jobs > 0)
        pthread_cond_wait(&pool.idle, &pool.lock);
    if (needs_restart(workers, scheduler))
        stop();
    const spica_status status = pool.running ? SPICA_OK : start(workers, scheduler);
    if (status == SPICA_OK) {
        if (pool.jobs++ == 0 && !pool.borrowed)
            starpu_resume();
        *granted = (int)starpu_cpu_worker_get_count();
    }
    pthread_mutex_unlock(&pool.lock);
    return status;
}

void pool_leave(void)
{
    pthread_mutex_lock(&pool.lock);
    if (--pool.jobs == 0) {
        if (pool.borrowed)
            stop(); /* the application may shut it down at any time */
        else
            starpu_pause();
        pthread_cond_broadcast(&pool.idle);
    }
    pthread_mutex_unlock(&pool.lock);
}

void runtime_stop(void)
{
    if (lost)
        return;
    pthread_mutex_lock(&pool.lock);
    while (pool.jobs > 0)
        pthread_cond_wait(&pool.idle, &pool.lock);
    if (pool.running)
        stop();
    pthread_mutex_unlock(&pool.lock);
}

int runtime_worker_limit(void)
{
    return STARPU_MAXCPUS;
}

void runtime_version(char *text, size_t size)
{
    int major, minor, release;
    starpu_get_version(&major, &minor, &release);
    snprintf(text, size, "%d.%d.%d", major, minor, release);
}

/* Some policies run a task on several workers at once, which none of ours allows, and
 * heteroprio aborts unless the application has configured it. */
static bool is_usable(const char *name)
{
    return name && !strstr(name, "peager") && !strstr(name, "pheft") && !strstr(name, "prandom") &&
           strcmp(name, "heteroprio") != 0;
}

const char *runtime_scheduler(int index)
{
    for (struct starpu_sched_policy **policy = starpu_sched_get_predefined_policies(); *policy;
         policy++)
        if (is_usable((*policy)->policy_name) && index-- == 0)
            return (*policy)->policy_name;
    return NULL;
}
