/* Launches kernels, one at a time and under the checker. Launches take turns at running their
 * groups and threads forwards and backwards, so that no result can rest on either order. */
#include "tests/cuda/stand_in/launch.h"

#include "tests/cuda/stand_in/checker.h"
#include "tests/cuda/stand_in/group.h"

#include <pthread.h>
#include <stdio.h>

struct running running;

void barrier_at(const char *file, int line)
{
    if (!stand_in.skips_barrier || !stand_in.skips_barrier(file, line))
        group_barrier();
}

cudaError_t cudaFuncGetAttributes(struct cudaFuncAttributes *attr, const void *func)
{
    REQUIRE(!in_task());
    if (call_fails(__func__, cudaErrorNoKernelImageForDevice))
        return cudaErrorNoKernelImageForDevice;
    *attr = (struct cudaFuncAttributes){.maxThreadsPerBlock = THREADS};
    ((struct host_kernel *)func)->is_loaded = true;
    return cudaSuccess;
}

static void take_arguments(const struct host_kernel *kernel, void **args)
{
    checker_begin_launch();
    memcpy(running.shape, args[0], kernel->shape_bytes);
    for (int i = 0; i < kernel->arrays; i++) {
        running.array[i] = *(void **)args[1 + i];
        if (running.array[i])
            checker_add_array(i, allocation_of(running.array[i]));
    }
}

/* Runs the groups until one has a fault. Returns the fault's description, or null. */
static const char *run_groups(const struct host_kernel *kernel, dim3 groups)
{
    static bool backwards;
    backwards = !backwards;
    running.groups = groups;
    const unsigned count = groups.x * groups.y;
    for (unsigned turn = 0; turn < count; turn++) {
        const unsigned g = backwards ? count - 1 - turn : turn;
        running.group = (dim3){g % groups.x, g / groups.x, 0};
        const char *fault = run_group(kernel->body, backwards != turn % 2);
        if (fault)
            return fault;
    }
    return NULL;
}

static cudaError_t run_kernel(struct host_kernel *kernel, dim3 groups, void **args)
{
    take_arguments(kernel, args);
    const char *fault = run_groups(kernel, groups);
    kernel->checked += checker_end_launch();
    if (!fault)
        return cudaSuccess;
    stand_in.faults++;
    snprintf(stand_in.fault, sizeof stand_in.fault, "in group (%u, %u), %s", running.group.x,
             running.group.y, fault);
    return cudaErrorLaunchFailure;
}

cudaError_t cudaLaunchKernel(const void *func, dim3 gridDim, dim3 blockDim, void **args,
                             size_t sharedMem, cudaStream_t stream)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    struct host_kernel *kernel = (struct host_kernel *)func;
    REQUIRE(kernel->is_loaded && is_the_stream(stream) && sharedMem == 0);
    REQUIRE(blockDim.x == THREADS && blockDim.y == 1 && blockDim.z == 1);
    REQUIRE(gridDim.x >= 1 && gridDim.x <= INT32_MAX);
    REQUIRE(gridDim.y >= 1 && gridDim.y <= UINT16_MAX && gridDim.z == 1);
    REQUIRE(kernel->shape_bytes + kernel->arrays * sizeof(void *) <= MOST_PARAMETER_BYTES);
    for (int i = 1; i <= kernel->arrays; i++)
        REQUIRE(!*(void **)args[i] || place_of(*(void **)args[i], 1) == ON_DEVICE);
    if (call_fails(__func__, cudaErrorLaunchOutOfResources))
        return cudaErrorLaunchOutOfResources;
    pthread_mutex_lock(&lock);
    const cudaError_t error = run_kernel(kernel, gridDim, args);
    pthread_mutex_unlock(&lock);
    return error;
}
