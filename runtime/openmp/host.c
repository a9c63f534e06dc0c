/* The host thread, which opens Spica's OpenMP parallel regions for one job at a time. See
 * host.h. */
#include "runtime/openmp/host.h"

#include "base/memory.h"
#include "base/signals.h"
#include "base/status.h"
#include "runtime/backends.h"

/* The bytes of address space that libgomp's own allocations may need. libgomp ends the process if
 * it cannot get memory or a thread, so both are checked beforehand. */
enum { HEADROOM = 8 << 20 };

static struct host {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    pthread_t thread;
    bool started, reserved, ending;
    int workers; /* of its latest team */
    void (*run)(struct job *job);
    struct job *job; /* the one to run; null once it is done */
} host = {.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};

static void forget_in_child(void)
{
    host = (struct host){.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
}

__attribute__((constructor)) static void watch_forks(void)
{
    pthread_atfork(NULL, NULL, forget_in_child);
}

/* The host thread's loop: runs each job that host_run() hands it, until openmp_stop(). */
static void *serve(void *unused)
{
    pthread_mutex_lock(&host.lock);
    while (!host.ending) {
        if (!host.job) {
            pthread_cond_wait(&host.changed, &host.lock);
            continue;
        }
        pthread_mutex_unlock(&host.lock);
        host.run(host.job);
        pthread_mutex_lock(&host.lock);
        host.job = NULL;
        pthread_cond_broadcast(&host.changed);
    }
    pthread_mutex_unlock(&host.lock);
    return unused;
}

static void *pass_gate(void *gate)
{
    pthread_mutex_lock(gate);
    pthread_mutex_unlock(gate);
    return NULL;
}

/* Whether `count` more threads can exist at once. It finds out by starting them. */
static bool can_start(int count)
{
    pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
    pthread_t *threads = allocate(count, sizeof *threads);
    int started = 0;
    pthread_mutex_lock(&gate);
    while (threads && started < count &&
           pthread_create(&threads[started], NULL, pass_gate, &gate) == 0)
        started++;
    pthread_mutex_unlock(&gate);
    for (int t = 0; t < started; t++)
        pthread_join(threads[t], NULL);
    free(threads);
    return started == count;
}

/* Starts the host thread if need be, and checks that its team can grow to `workers`. The team
 * inherits a mask that blocks all signals, so that they go to the application's threads. */
static spica_status make_ready(int workers)
{
    const int more = workers > host.workers ? workers - host.workers : 0;
    const double bytes = HEADROOM + (double)(more + !host.started) * THREAD_BYTES;
    if (!can_map(bytes))
        return FAIL(SPICA_ERROR_MEMORY, "out of memory: OpenMP needs %.0f MB", megabytes(bytes));
    if (more > 0) {
        const sigset_t callers = signals_block();
        host.started = host.started || pthread_create(&host.thread, NULL, serve, NULL) == 0;
        const bool ready = host.started && can_start(more);
        signals_unblock(&callers);
        if (!ready)
            return FAIL(SPICA_ERROR_RESOURCE, "%d threads could not be started", workers + 1);
    }
    host.workers = workers;
    return SPICA_OK;
}

spica_status host_reserve(int workers, bool waits)
{
    pthread_mutex_lock(&host.lock);
    while (host.reserved && waits)
        pthread_cond_wait(&host.changed, &host.lock);
    const spica_status status = host.reserved
                                    ? FAIL(SPICA_ERROR_RESOURCE, "another call has OpenMP's team")
                                    : make_ready(workers);
    host.reserved |= status == SPICA_OK;
    pthread_mutex_unlock(&host.lock);
    return status;
}

void host_run(void (*run)(struct job *job), struct job *job)
{
    job_report_progress(job);
    pthread_mutex_lock(&host.lock);
    host.run = run;
    host.job = job;
    pthread_cond_broadcast(&host.changed);
    while (host.job) {
        wait_until_report(&host.changed, &host.lock);
        pthread_mutex_unlock(&host.lock);
        job_report_progress(job);
        pthread_mutex_lock(&host.lock);
    }
    host.reserved = false;
    pthread_cond_broadcast(&host.changed);
    pthread_mutex_unlock(&host.lock);
}

/* The team ends with the thread that opened it. */
void openmp_stop(void)
{
    pthread_mutex_lock(&host.lock);
    while (host.reserved)
        pthread_cond_wait(&host.changed, &host.lock);
    if (host.started) {
        host.reserved = host.ending = true;
        pthread_cond_broadcast(&host.changed);
        pthread_mutex_unlock(&host.lock);
        pthread_join(host.thread, NULL);
        pthread_mutex_lock(&host.lock);
        host.started = host.reserved = host.ending = false;
        host.workers = 0;
        pthread_cond_broadcast(&host.changed);
    }
    pthread_mutex_unlock(&host.lock);
}
