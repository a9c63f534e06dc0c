/* The rig on CUDA's runtime, whether that is the real one or the stand-in. */
#include "tests/cuda/platform.h"

#include "cuda/cuda.h"
#include "tests/kernels/device/rig.h"

cudaStream_t platform_stream;

const char platform_absence[] = "there is no CUDA device";

struct device *platform_open(void)
{
    if (cuda_count() == 0)
        return NULL;
    struct device *device;
    assert_int_equal(cudaStreamCreateWithFlags(&platform_stream, cudaStreamNonBlocking), 0);
    assert_ok(cuda_open(platform_stream, &device));
    return device;
}

void platform_close(struct device *device)
{
    device_close(device);
    assert_int_equal(cudaStreamDestroy(platform_stream), cudaSuccess);
}

static void copy(void *to, const void *from, size_t bytes, enum cudaMemcpyKind kind)
{
    assert_int_equal(cudaStreamSynchronize(platform_stream), cudaSuccess);
    assert_int_equal(cudaMemcpy(to, from, bytes, kind), cudaSuccess);
    assert_int_equal(cudaDeviceSynchronize(), cudaSuccess);
}

void *platform_upload(const void *from, size_t bytes)
{
    void *memory;
    assert_int_equal(cudaMalloc(&memory, bytes), cudaSuccess);
    copy(memory, from, bytes, cudaMemcpyHostToDevice);
    return memory;
}

void platform_download(void *to, void *memory, size_t bytes)
{
    copy(to, memory, bytes, cudaMemcpyDeviceToHost);
}

void platform_release(void *memory)
{
    assert_int_equal(cudaStreamSynchronize(platform_stream), cudaSuccess);
    assert_int_equal(cudaFree(memory), cudaSuccess);
}
