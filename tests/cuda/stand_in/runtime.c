/* Memory, one stream, and one device with the figures of an A100. */
#include "tests/cuda/stand_in/stand_in.h"

#include "kernels/device/device.h"
#include "tests/cuda/stand_in/application.h"
#include "tests/cuda/stand_in/checker.h"

#include <pthread.h>
#include <search.h>
#include <stdlib.h>

struct stand_in stand_in;

static int failing_call = -1;
static _Thread_local cudaError_t last_error;
static _Thread_local bool task_is_open;
static char the_stream;

void fail_call(int k)
{
    failing_call = k;
    stand_in.calls = stand_in.library_calls = 0;
    stand_in.failed = NULL;
}

bool call_fails(const char *function, cudaError_t error)
{
    if (stand_in.calls++ != failing_call)
        return false;
    stand_in.failed = function;
    last_error = error;
    return true;
}

#define MAY_FAIL(error)                                                                            \
    do {                                                                                           \
        if (call_fails(__func__, error))                                                           \
            return error;                                                                          \
    } while (0)

cudaError_t cudaGetLastError(void)
{
    const cudaError_t error = last_error;
    last_error = cudaSuccess;
    return error;
}

const char *cudaGetErrorString(cudaError_t error)
{
    if (error == cudaErrorLaunchFailure)
        return stand_in.fault;
    return error == cudaSuccess ? "no error" : "an error on demand";
}

/* ---- Tasks. The linker sends the tests' calls here (--wrap). ---- */

__typeof__(device_begin) real_begin __asm__("__real_device_begin");
__typeof__(device_begin) watched_begin __asm__("__wrap_device_begin");
__typeof__(device_end) real_end __asm__("__real_device_end");
__typeof__(device_end) watched_end __asm__("__wrap_device_end");

void watched_begin(struct device *device, const struct binding *bindings, int32_t count, bool exact)
{
    if (stand_in.before_task)
        stand_in.before_task();
    task_is_open = true;
    real_begin(device, bindings, count, exact);
}

spica_status watched_end(struct device *device)
{
    const spica_status status = real_end(device);
    task_is_open = false;
    return status;
}

bool in_task(void)
{
    return task_is_open;
}

/* ---- The device and the stream ---- */

cudaError_t cudaGetDeviceCount(int *count)
{
    MAY_FAIL(cudaErrorInsufficientDriver);
    *count = 1;
    return cudaSuccess;
}

cudaError_t cudaGetDevice(int *device)
{
    MAY_FAIL(cudaErrorUnknown);
    *device = 0;
    return cudaSuccess;
}

cudaError_t cudaGetDeviceProperties(struct cudaDeviceProp *prop, int device)
{
    REQUIRE(device == 0);
    MAY_FAIL(cudaErrorUnknown);
    *prop = (struct cudaDeviceProp){.name = "stand-in"};
    return cudaSuccess;
}

cudaError_t cudaDeviceGetAttribute(int *value, enum cudaDeviceAttr attr, int device)
{
    static const int values[cudaDevAttrMax] = {[cudaDevAttrComputeCapabilityMajor] = 8,
                                               [cudaDevAttrMultiProcessorCount] = 108,
                                               [cudaDevAttrClockRate] = 1410000,
                                               [cudaDevAttrMemoryClockRate] = 1215000,
                                               [cudaDevAttrGlobalMemoryBusWidth] = 5120};
    REQUIRE(device == 0);
    MAY_FAIL(cudaErrorUnknown);
    *value = values[attr];
    return cudaSuccess;
}

bool is_the_stream(cudaStream_t stream)
{
    return stream == (cudaStream_t)&the_stream;
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t *pStream, unsigned flags)
{
    REQUIRE(flags == cudaStreamNonBlocking);
    *pStream = (cudaStream_t)&the_stream;
    return cudaSuccess;
}

cudaError_t cudaStreamDestroy(cudaStream_t stream)
{
    REQUIRE(is_the_stream(stream) && stand_in.held == 0);
    return cudaSuccess;
}

/* A task may wait only after a copy that needs it. */
static bool owes_wait;

cudaError_t cudaStreamSynchronize(cudaStream_t stream)
{
    if (!is_the_stream(stream))
        return wait_for_application(stream);
    REQUIRE(!in_task() || owes_wait);
    owes_wait = false;
    return cudaSuccess;
}

cudaError_t cudaDeviceSynchronize(void)
{
    REQUIRE(!in_task());
    return cudaSuccess;
}

/* ---- Memory ---- */

enum { ALIGNMENT = 256 };

struct block {
    struct allocation allocation;
    enum place place;
};

/* A search tree of the blocks, which never overlap. */
static void *blocks;
static pthread_mutex_t blocks_lock = PTHREAD_MUTEX_INITIALIZER;

/* Blocks that overlap compare equal. */
static int compare_blocks(const void *left, const void *right)
{
    const struct allocation *a = left, *b = right;
    if ((uintptr_t)a->start + a->bytes <= (uintptr_t)b->start)
        return -1;
    return (uintptr_t)b->start + b->bytes <= (uintptr_t)a->start;
}

static struct block *block_of(const void *address)
{
    const struct block key = {.allocation = {(void *)address, 1}};
    pthread_mutex_lock(&blocks_lock);
    struct block **found = tfind(&key, &blocks, compare_blocks);
    struct block *block = found ? *found : NULL;
    pthread_mutex_unlock(&blocks_lock);
    return block;
}

struct allocation allocation_of(const void *address)
{
    const struct block *block = block_of(address);
    REQUIRE(block);
    return block->allocation;
}

enum place place_of(const void *start, size_t bytes)
{
    const struct block *block = block_of(start);
    if (!block)
        return ON_HOST;
    const size_t skipped = (uintptr_t)start - (uintptr_t)block->allocation.start;
    return bytes <= block->allocation.bytes - skipped ? block->place : ON_HOST;
}

static void *enter(void *start, size_t bytes, enum place place)
{
    struct block *block = malloc(sizeof *block);
    REQUIRE(block && bytes > 0 && !in_task());
    *block = (struct block){{start, bytes}, place};
    pthread_mutex_lock(&blocks_lock);
    struct block **entered = tsearch(block, &blocks, compare_blocks);
    const bool is_apart_from_the_others = entered && *entered == block;
    pthread_mutex_unlock(&blocks_lock);
    REQUIRE(is_apart_from_the_others);
    stand_in.held++;
    return start;
}

static bool forget(const void *start, enum place place)
{
    REQUIRE(!in_task());
    struct block *block = block_of(start);
    if (!block || block->allocation.start != start || block->place != place)
        return false;
    pthread_mutex_lock(&blocks_lock);
    tdelete(block, &blocks, compare_blocks);
    pthread_mutex_unlock(&blocks_lock);
    free(block);
    stand_in.held--;
    return true;
}

/* Of its exact size, for the address sanitizer, and full of NaNs. */
static void *new_block(size_t bytes, enum place place)
{
    void *start = NULL;
    REQUIRE(posix_memalign(&start, ALIGNMENT, bytes) == 0);
    mark_unwritten(start, bytes);
    return enter(start, bytes, place);
}

cudaError_t cudaMalloc(void **devPtr, size_t size)
{
    MAY_FAIL(cudaErrorMemoryAllocation);
    *devPtr = new_block(size, ON_DEVICE);
    return cudaSuccess;
}

cudaError_t cudaMallocHost(void **ptr, size_t size)
{
    MAY_FAIL(cudaErrorMemoryAllocation);
    *ptr = new_block(size, PINNED);
    return cudaSuccess;
}

cudaError_t cudaFree(void *devPtr)
{
    REQUIRE(!devPtr || forget(devPtr, ON_DEVICE));
    free(devPtr);
    return cudaSuccess;
}

cudaError_t cudaFreeHost(void *ptr)
{
    REQUIRE(forget(ptr, PINNED));
    free(ptr);
    return cudaSuccess;
}

cudaError_t cudaSetDevice(int device)
{
    return device == 0 ? cudaSuccess : (last_error = cudaErrorInvalidDevice);
}

cudaError_t cudaMemGetInfo(size_t *free, size_t *total)
{
    MAY_FAIL(cudaErrorUnknown);
    *free = (size_t)1 << 30;
    *total = 2 * *free;
    return cudaSuccess;
}

cudaError_t cudaHostRegister(void *ptr, size_t size, unsigned flags)
{
    REQUIRE(size > 0 && place_of(ptr, 1) == ON_HOST && (flags & cudaHostRegisterPortable));
    MAY_FAIL(cudaErrorMemoryAllocation);
    enter(ptr, size, PINNED);
    return cudaSuccess;
}

cudaError_t cudaHostUnregister(void *ptr)
{
    return forget(ptr, PINNED) ? cudaSuccess : (last_error = cudaErrorHostMemoryNotRegistered);
}

cudaError_t cudaMemcpy(void *dst, const void *src, size_t count, enum cudaMemcpyKind kind)
{
    REQUIRE(!in_task() && place_of(kind == cudaMemcpyHostToDevice ? dst : src, count) == ON_DEVICE);
    REQUIRE(kind != cudaMemcpyDeviceToDevice || place_of(dst, count) == ON_DEVICE);
    memcpy(dst, src, count);
    return cudaSuccess;
}

/* A copy with memory that is not pinned may wait. */
cudaError_t cudaMemcpyAsync(void *dst, const void *src, size_t count, enum cudaMemcpyKind kind,
                            cudaStream_t stream)
{
    if (kind == cudaMemcpyDefault && !is_the_stream(stream))
        return queue_for_application(dst, src, count, stream);
    const bool sends = kind == cudaMemcpyHostToDevice;
    REQUIRE(is_the_stream(stream) && (sends || kind == cudaMemcpyDeviceToHost));
    REQUIRE(place_of(sends ? dst : src, count) == ON_DEVICE);
    REQUIRE(place_of(sends ? src : dst, count) != ON_DEVICE);
    MAY_FAIL(cudaErrorUnknown);
    owes_wait = true;
    memcpy(dst, src, count);
    return cudaSuccess;
}
