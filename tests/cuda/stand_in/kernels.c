/* The kernels' own text, compiled as C. Launches take turns at running their groups and threads
 * forwards and backwards, so that a missing barrier shows, as does a stray address under the
 * sanitizers. */
#include "cuda/kernels.h"
#include "kernels/device/driver.h"
#include "tests/cuda/stand_in/stand_in.h"

static struct {
    void **arguments;
    dim3 groups, group;
} running;

#define KERNEL static void
#define FUNCTION static inline
#define GLOBAL
#define LOCAL
#define LOCAL_VARIABLE static
#define THREAD running_thread
#define GROUP_X ((int32_t)running.group.x)
#define GROUP_Y ((int32_t)running.group.y)
#define GROUPS_Y ((int32_t)running.groups.y)
#define BARRIER group_barrier
#define ATOMIC_MIN(at, value) (*(at) = min32(*(at), value))
#define UNROLL

#include "kernels/device/source/fronts.h"
#include "kernels/device/source/pivots.h"

static void *array(int i)
{
    return *(void **)running.arguments[1 + i];
}

#define ARRAYS_2 array(0), array(1)
#define ARRAYS_3 ARRAYS_2, array(2)
#define ARRAYS_4 ARRAYS_3, array(3)
#define ARRAYS_5 ARRAYS_4, array(4)
#define ARRAYS_10 ARRAYS_5, array(5), array(6), array(7), array(8), array(9)

#define DEFINE_BODY(constant, name, arrays)                                                        \
    static void name##_body(void)                                                                  \
    {                                                                                              \
        name##_on_device(*(struct name##_shape *)running.arguments[0], ARRAYS_##arrays);           \
    }
KERNEL_LIST(DEFINE_BODY)

#define BODY(constant, name, arrays) {name##_body, arrays},
static const struct body {
    void (*run)(void);
    int arrays;
} bodies[] = {KERNEL_LIST(BODY)};

static bool is_loaded[KERNEL_COUNT];

const void *cuda_kernel(int kernel)
{
    return &bodies[kernel];
}

cudaError_t cudaFuncGetAttributes(struct cudaFuncAttributes *attr, const void *func)
{
    REQUIRE(!in_task());
    if (call_fails(__func__, cudaErrorNoKernelImageForDevice))
        return cudaErrorNoKernelImageForDevice;
    *attr = (struct cudaFuncAttributes){.maxThreadsPerBlock = THREADS};
    is_loaded[(const struct body *)func - bodies] = true;
    return cudaSuccess;
}

cudaError_t cudaLaunchKernel(const void *func, dim3 gridDim, dim3 blockDim, void **args,
                             size_t sharedMem, cudaStream_t stream)
{
    static bool backwards;
    const struct body *body = func;
    REQUIRE(is_loaded[body - bodies] && is_the_stream(stream) && sharedMem == 0);
    REQUIRE(blockDim.x == THREADS && blockDim.y == 1 && blockDim.z == 1);
    REQUIRE(gridDim.x >= 1 && gridDim.x <= INT32_MAX);
    REQUIRE(gridDim.y >= 1 && gridDim.y <= UINT16_MAX && gridDim.z == 1);
    running.arguments = args;
    running.groups = gridDim;
    for (int i = 0; i < body->arrays; i++)
        REQUIRE(!array(i) || place_of(array(i), 1) == ON_DEVICE);
    if (call_fails(__func__, cudaErrorLaunchOutOfResources))
        return cudaErrorLaunchOutOfResources;
    backwards = !backwards;
    const unsigned count = gridDim.x * gridDim.y;
    for (unsigned turn = 0; turn < count; turn++) {
        const unsigned g = backwards ? count - 1 - turn : turn;
        running.group = (dim3){g % gridDim.x, g / gridDim.x, 0};
        const bool met_at_every_barrier = run_group(body->run, backwards != turn % 2);
        REQUIRE(met_at_every_barrier);
    }
    return cudaSuccess;
}
