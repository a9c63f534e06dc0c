#include "codelets/runtime/starpu_start.h"

#include "base/machine.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/status.h"

#include <ftw.h>
#include <signal.h>
#include <starpu.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* The address space that a worker's stack and its allocator's arena take. */
enum { WORKER_BYTES = 80 << 20 };

/* StarPU aborts on a directory that it cannot write or that holds a damaged file, so it gets a
 * new one, for the time it takes to start. Its own buffers hold paths of 256 bytes. */
#define DIRECTORY_KEY "STARPU_PERF_MODEL_DIR="
static char directory_setting[sizeof DIRECTORY_KEY + 128] = DIRECTORY_KEY;
static char *const directory = directory_setting + sizeof DIRECTORY_KEY - 1;

static spica_status make_directory(void)
{
    const char *places[] = {getenv("TMPDIR"), "/tmp", "/dev/shm", "/var/tmp"};
    const int room = (int)(directory_setting + sizeof directory_setting - directory);
    for (int i = 0; i < COUNT_OF(places); i++)
        if (places[i] && places[i][0] == '/' &&
            snprintf(directory, room, "%s/spica-XXXXXX", places[i]) < room && mkdtemp(directory))
            return SPICA_OK;
    return FAIL(SPICA_ERROR_RESOURCE, "StarPU needs a writable temporary directory; set TMPDIR");
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status;
    (void)type;
    (void)walk;
    remove(path);
    return 0;
}

/* StarPU takes these from the environment alone. The first few override the caller's; the others
 * give way to them. */
static char policy_setting[SPICA_TEXT_SIZE];
static char *const settings[] = {directory_setting,   policy_setting,    "STARPU_WORKERS_NOBIND=1",
                                 "STARPU_USE_NUMA=0", "STARPU_SILENT=1", "STARPU_HOME=/"};
enum { OVERRIDING = 4 };

/* Unlike setenv(), swapping in a longer copy is safe for threads that are reading the environment,
 * provided that the copy outlives them. */
static char **extended_environment(void)
{
    static char **copy;
    int count = 0;
    while (environ && environ[count])
        count++;
    free(copy);
    copy = allocate_zeroed(count + COUNT_OF(settings) + 1, sizeof *copy);
    for (int i = 0; copy && i < count; i++)
        copy[OVERRIDING + i] = environ[i];
    for (int i = 0; copy && i < COUNT_OF(settings); i++)
        copy[i < OVERRIDING ? i : count + i] = settings[i];
    return copy;
}

static bool is_setting(const char *entry)
{
    for (int i = 0; i < COUNT_OF(settings); i++)
        if (entry == settings[i])
            return true;
    return false;
}

/* If something has called setenv() meanwhile, as OpenCL drivers do, the C library has made a new
 * array and may have freed the caller's. Our settings are then taken out of the new one. */
static void restore_environment(char **callers, char **extended)
{
    if (environ == extended) {
        environ = callers;
        return;
    }
    char **kept = environ;
    for (char **entry = environ; *entry; entry++)
        if (!is_setting(*entry))
            *kept++ = *entry;
    *kept = NULL;
}

static void bind_worker(void *unused)
{
    (void)unused;
    machine_bind(starpu_worker_get_id(), (int)starpu_cpu_worker_get_count());
}

/* The workers inherit a mask that blocks all signals, which so reach the application's threads. */
static int initialize(int workers)
{
    struct starpu_conf conf;
    starpu_conf_init(&conf);
    conf.precedence_over_environment_variables = 1;
    conf.ncpus = workers;
    conf.reserve_ncpus = conf.ncuda = conf.nopencl = 0;
    conf.catch_signals = 0;

    sigset_t all, callers;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &callers);
    const int error = starpu_init(&conf);
    pthread_sigmask(SIG_SETMASK, &callers, NULL);
    if (error == 0)
        starpu_execute_on_each_worker(bind_worker, NULL, STARPU_CPU);
    return error;
}

spica_status start_quietly(int workers, const char *scheduler)
{
    const double bytes = POOL_HEADROOM + (double)workers * WORKER_BYTES;
    if (!machine_can_map(bytes))
        return FAIL(SPICA_ERROR_MEMORY, "out of memory: StarPU needs %.0f bytes to start", bytes);
    char **callers = environ;
    snprintf(policy_setting, sizeof policy_setting, "STARPU_SCHED=%s", scheduler);
    char **extended = extended_environment();
    if (!extended)
        return SPICA_ERROR_MEMORY;
    TRY(make_directory());
    environ = extended;
    const int error = initialize(workers);
    restore_environment(callers, extended);
    nftw(directory, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    if (error != 0)
        return FAIL(SPICA_ERROR_RESOURCE, "StarPU could not start: %s", strerror(-error));
    return SPICA_OK;
}
