/* Detects whether the process uses CUDA, and has a child process measure the buses. See buses.h. */
#include "runtime/starpu/buses.h"

#include "base/status.h"
#include "runtime/starpu/environment.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

bool cuda_is_in_use(void)
{
    void *driver = dlopen("libcuda.so.1", RTLD_LAZY | RTLD_NOLOAD);
    if (!driver)
        return false;
    void *symbol = dlsym(driver, "cuDevicePrimaryCtxGetState");
    int (*get_state)(int device, unsigned *flags, int *active);
    memcpy(&get_state, &symbol, sizeof symbol);
    unsigned flags;
    int active = 0;
    for (int device = 0; get_state && !active && get_state(device, &flags, &active) == 0;)
        device++;
    dlclose(driver);
    return active;
}

/* Runs a program with its output discarded, and waits. Returns false if it could not be started, or
 * is known to have failed. */
static bool run_silently(const char *program, char **environment)
{
    posix_spawn_file_actions_t actions;
    if (posix_spawn_file_actions_init(&actions) != 0)
        return false;
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    pid_t child;
    const int error = posix_spawn(&child, program, &actions, NULL,
                                  (char *[]){(char *)program, NULL}, environment);
    posix_spawn_file_actions_destroy(&actions);
    int status = error;
    while (error == 0 && waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    return status == 0;
}

spica_status measure_buses_in_child(const char *program, const struct directory *directory)
{
    char where[sizeof directory->path + 32];
    snprintf(where, sizeof where, "STARPU_PERF_MODEL_DIR=%s", directory->path);
    char *const settings[] = {where,
                              "STARPU_NCPU=1",
                              "STARPU_NCUDA=0",
                              "STARPU_NOPENCL=0",
                              "STARPU_USE_NUMA=0",
                              "STARPU_SCHED=eager",
                              NULL};
    char **environment = environment_with((struct variables){.overriding = settings});
    if (!environment)
        return SPICA_ERROR_MEMORY;
    const bool measured = run_silently(program, environment);
    free(environment);
    if (measured || directory->checksum != 0)
        return SPICA_OK;
    return FAIL(SPICA_ERROR_RESOURCE,
                "StarPU would reset this process's CUDA devices to measure their buses, and %s "
                "could not do it instead; run `spica calibrate` once on this machine",
                program);
}
