/* Chooses between stored, new and nominal bus files, and has a child process measure the buses. */
#include "runtime/starpu/buses.h"

#include "base/clock.h"
#include "base/hash.h"
#include "base/numbers.h"
#include "base/status.h"
#include "runtime/nvidia.h"
#include "runtime/starpu/bus_archive.h"
#include "runtime/starpu/environment.h"
#include "runtime/visible.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* Sleeps between two polls. Returns false once the deadline has passed. */
static bool nap_until(double deadline)
{
    nanosleep(&(struct timespec){.tv_nsec = 5000000}, NULL);
    return clock_seconds() < deadline;
}

/* Whether a child ends in time, and is not known to have failed. The application may reap it
 * first, or ignore SIGCHLD. */
static bool succeeds(pid_t child, double deadline)
{
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        if (!nap_until(deadline)) {
            kill(child, SIGKILL);
            while (waitpid(child, NULL, 0) < 0 && errno == EINTR)
                continue;
            return false;
        }
    }
    return status == 0;
}

/* Runs the meter's program with its output discarded and no core dump, and waits. */
static bool run_silently(const struct bus_meter *meter, char **environment)
{
    posix_spawn_file_actions_t actions;
    if (posix_spawn_file_actions_init(&actions) != 0)
        return false;
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    pid_t child;
    const int error = posix_spawn(&child, meter->program, &actions, NULL,
                                  (char *[]){(char *)meter->program, NULL}, environment);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0)
        return false;
    prlimit(child, RLIMIT_CORE, &(struct rlimit){0, 0}, NULL);
    return succeeds(child, clock_seconds() + meter->seconds);
}

/* Starts StarPU in a child process, where it measures the buses unless it accepts the directory's
 * files. Returns whether it has left files that fit. The child sees other devices than this process
 * if the application has changed CUDA_VISIBLE_DEVICES after starting CUDA. */
static bool start_in_child(const struct directory *directory, const struct inventory *inventory,
                           const struct bus_meter *meter)
{
    char where[sizeof directory->path + 32];
    snprintf(where, sizeof where, "STARPU_PERF_MODEL_DIR=%s", directory->path);
    char *const settings[] = {where,
                              BUS_VARIABLES,
                              "STARPU_NCPU=1",
                              "STARPU_NCUDA=0",
                              "STARPU_NOPENCL=0",
                              "STARPU_SCHED=eager",
                              NULL};
    char **environment = environment_with((struct variables){.overriding = settings});
    const bool has_run = environment && run_silently(meter, environment);
    free(environment);
    return has_run && bus_files_fit(directory, inventory);
}

/* Measurements hold for one build of StarPU, the counts that it checks, and one set of devices. */
static uint64_t archive_key(const struct inventory *inventory)
{
    static const char *const variables[] = {"STARPU_OPENCL_ON_CPUS", "STARPU_OPENCL_ONLY_ON_CPUS",
                                            "OCL_ICD_VENDORS", "POCL_DEVICES"};
    int build[] = {0, 0, 0, STARPU_MAXNODES, RUNTIME_KNOWS_CUDA, inventory->numa_nodes};
    starpu_get_version(&build[0], &build[1], &build[2]);
    uint64_t key = visible_devices_hash(inventory->count[PROCESSOR_CUDA] > 0);
    key = hash_bytes(key, build, sizeof build);
    key = hash_bytes(key, inventory->count, sizeof inventory->count);
    for (int v = 0; v < COUNT_OF(variables); v++) {
        const char *value = getenv(variables[v]);
        key = hash_bytes(key, value ? value : "", value ? strlen(value) + 1 : 1);
    }
    return key;
}

/* Returns false if another process holds the lock until the deadline. Where the folder is missing
 * or cannot be locked, the caller goes on without the lock. */
static bool take_lock(int folder, double deadline)
{
    while (flock(folder, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        if (!nap_until(deadline))
            return false;
    return true;
}

/* Processes that measured at the same time would each see a part of a bus's speed. One that has
 * waited for the lock usually finds the measurements stored. */
static bool measure_in_turn(const struct directory *directory, const struct inventory *inventory,
                            uint64_t key, const struct bus_meter *meter)
{
    const int folder = open(meter->lock, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    const bool has_turn = take_lock(folder, clock_seconds() + meter->seconds);
    bool has_files = bus_archive_restore(directory, key);
    if (!has_files && has_turn && start_in_child(directory, inventory, meter)) {
        bus_archive_save(directory, key);
        has_files = true;
    }
    if (folder >= 0) {
        flock(folder, LOCK_UN); /* which a child of fork() would otherwise keep */
        close(folder);
    }
    return has_files;
}

spica_status buses_prepare(const struct directory *directory, const struct inventory *inventory,
                           bool uses_devices, const struct bus_meter *meter)
{
    const bool child_would_abort = SINCE_1_4 && inventory->long_names != 0;
    if (uses_devices && !child_would_abort) {
        const uint64_t key = archive_key(inventory);
        if (bus_archive_restore(directory, key) ||
            measure_in_turn(directory, inventory, key, meter))
            return SPICA_OK;
    }
    TRY(bus_files_write_nominal(directory, inventory));

    /* A StarPU that counts by other rules would reject these files. Where that would cost the
     * application its data, let it happen in a child first. */
    if (RUNTIME_KNOWS_CUDA && nvidia_is_in_use() && !start_in_child(directory, inventory, meter))
        return bus_files_write_nominal(directory, inventory);
    return SPICA_OK;
}
