/* The device driver (kernels/device/driver.h) for CUDA: opens a device and launches Spica's kernels
 * through the CUDA runtime. The calls to cuBLAS and cuSOLVER are in libraries.c. */
#include "cuda/cuda.h"

#include "base/memory.h"
#include "base/status.h"
#include "cuda/context.h"
#include "cuda/kernels.h"

#include <stdio.h>

/* The pinned block holds the device's `answers` (see device_findings()), and then the findings of a
 * task that has found nothing, which are copied to the device to reset its flags. */
enum { NOTHING_FOUND = DEVICE_ANSWERS, PINNED_FINDINGS };

/* Whether a call succeeded. If not, this clears the thread's last CUDA error, which StarPU or the
 * application would otherwise take for its own. */
static bool succeeded(cudaError_t code)
{
    if (code != cudaSuccess)
        cudaGetLastError();
    return code == cudaSuccess;
}

spica_status cuda_status(cudaError_t code, const char *function)
{
    if (succeeded(code))
        return SPICA_OK;
    return FAIL(code == cudaErrorMemoryAllocation ? SPICA_ERROR_MEMORY : SPICA_ERROR_RESOURCE,
                "%s failed: %s", function, cudaGetErrorString(code));
}

int cuda_count(void)
{
    int count;
    return succeeded(cudaGetDeviceCount(&count)) ? count : 0;
}

bool cuda_select(int device)
{
    return succeeded(cudaSetDevice(device));
}

size_t cuda_free_bytes(void)
{
    size_t unused, total;
    return succeeded(cudaMemGetInfo(&unused, &total)) ? unused : 0;
}

bool cuda_pin(void *block, size_t bytes)
{
    return succeeded(cudaHostRegister(block, bytes, cudaHostRegisterPortable));
}

void cuda_unpin(void *block)
{
    succeeded(cudaHostUnregister(block));
}

static spica_status launch(struct device *device, const struct launch *launch)
{
    void *arguments[1 + MOST_ARRAYS] = {(void *)launch->shape};
    for (int i = 0; i < MOST_ARRAYS; i++)
        arguments[1 + i] = (void *)&launch->arrays[i];
    const dim3 groups = {launch->groups[0], launch->groups[1], 1};
    return cuda_status(cudaLaunchKernel(cuda_kernel(launch->kernel), groups, (dim3){THREADS, 1, 1},
                                        arguments, 0, cuda_of(device)->stream),
                       kernel_signatures[launch->kernel].name);
}

static spica_status queue_copy(struct device *device, void *to, const void *from, size_t bytes,
                               enum cudaMemcpyKind kind)
{
    return cuda_status(cudaMemcpyAsync(to, from, bytes, kind, cuda_of(device)->stream),
                       "cudaMemcpyAsync");
}

static spica_status reset_findings(struct device *device)
{
    return queue_copy(device, device->flags, &device->answers[NOTHING_FOUND],
                      sizeof *device->answers, cudaMemcpyHostToDevice);
}

static spica_status fetch_findings(struct device *device, struct findings *answer)
{
    return queue_copy(device, answer, device->flags, sizeof *answer, cudaMemcpyDeviceToHost);
}

static spica_status copy(struct device *device, const struct copy *copy)
{
    char *there = (char *)copy->memory + copy->offset;
    TRY(copy->to_device
            ? queue_copy(device, there, copy->host, copy->bytes, cudaMemcpyHostToDevice)
            : queue_copy(device, copy->host, there, copy->bytes, cudaMemcpyDeviceToHost));
    return cuda_status(cudaStreamSynchronize(cuda_of(device)->stream), "cudaStreamSynchronize");
}

static void close_device(struct device *device)
{
    libraries_close(cuda_of(device));
    cudaFree(device->workspace);
    cudaFree(device->flags);
    if (device->answers)
        cudaFreeHost(device->answers);
    cudaGetLastError();
    free(device);
}

static const struct driver driver = {.launch = launch,
                                     .reset_findings = reset_findings,
                                     .fetch_findings = fetch_findings,
                                     .copy = copy,
                                     .gemm = library_gemm,
                                     .syrk = library_syrk,
                                     .trsm = library_trsm,
                                     .potrf = library_potrf,
                                     .close = close_device};

static spica_status ask(int id, enum cudaDeviceAttr what, int *answer)
{
    return cuda_status(cudaDeviceGetAttribute(answer, what, id), "cudaDeviceGetAttribute");
}

/* Finds the current device's name and nominal rates. The flop rate leaves out the tensor cores. The
 * bandwidth assumes two transfers of the bus's width in each memory cycle. */
static spica_status describe(struct processor *processor)
{
    int id, major, minor, multiprocessors, kilohertz, memory_kilohertz, bus_bits;
    struct cudaDeviceProp properties;
    TRY(cuda_status(cudaGetDevice(&id), "cudaGetDevice"));
    TRY(cuda_status(cudaGetDeviceProperties(&properties, id), "cudaGetDeviceProperties"));
    TRY(ask(id, cudaDevAttrComputeCapabilityMajor, &major));
    TRY(ask(id, cudaDevAttrComputeCapabilityMinor, &minor));
    TRY(ask(id, cudaDevAttrMultiProcessorCount, &multiprocessors));
    TRY(ask(id, cudaDevAttrClockRate, &kilohertz));
    TRY(ask(id, cudaDevAttrMemoryClockRate, &memory_kilohertz));
    TRY(ask(id, cudaDevAttrGlobalMemoryBusWidth, &bus_bits));
    *processor = (struct processor){.kind = PROCESSOR_CUDA,
                                    .flop_rate = 2e3 * kilohertz * multiprocessors *
                                                 nvidia_double_units(major, minor),
                                    .byte_rate = 2e3 * memory_kilohertz * bus_bits / 8};
    snprintf(processor->name, sizeof processor->name, "%.*s", (int)sizeof processor->name - 1,
             properties.name);
    return SPICA_OK;
}

/* Loads all of Spica's kernels. The CUDA runtime would otherwise load each at its first launch,
 * which may wait for the whole device. This also fails at once if the build has no code for the
 * device. */
static spica_status load_kernels(const char *name)
{
    struct cudaFuncAttributes attributes;
    for (int k = 0; k < KERNEL_COUNT; k++) {
        const cudaError_t code = cudaFuncGetAttributes(&attributes, cuda_kernel(k));
        const spica_status status = cuda_status(code, "cudaFuncGetAttributes");
        if (code == cudaErrorNoKernelImageForDevice || code == cudaErrorInvalidDeviceFunction)
            return FAIL(status, "%s; build for the %s with -Dnvcc_architectures", spica_message(),
                        name);
        TRY(status);
    }
    return SPICA_OK;
}

static spica_status set_up(struct device *device)
{
    void *pinned;
    TRY(describe(&device->processor));
    TRY(load_kernels(device->processor.name));
    TRY(cuda_status(cudaMalloc(&device->workspace, workspace_bytes(CUDA_PIECE)), "cudaMalloc"));
    TRY(cuda_status(cudaMalloc(&device->flags, FLAGS * sizeof(int32_t)), "cudaMalloc"));
    TRY(cuda_status(cudaMallocHost(&pinned, PINNED_FINDINGS * sizeof *device->answers),
                    "cudaMallocHost"));
    device->answers = pinned;
    device->answers[NOTHING_FOUND] = (struct findings){NO_COLUMN, NO_COLUMN};
    return libraries_open(cuda_of(device));
}

spica_status cuda_open(void *stream, struct device **device)
{
    *device = NULL;
    struct cuda_device *cuda = allocate_zeroed(1, sizeof *cuda);
    if (!cuda)
        return SPICA_ERROR_MEMORY;
    cuda->stream = stream;
    cuda->device = (struct device){.driver = &driver,
                                   .piece = CUDA_PIECE,
                                   .least_flops = LEAST_LIBRARY_FLOPS,
                                   .reach = SIZE_MAX};
    const spica_status status = set_up(&cuda->device);
    if (status == SPICA_OK)
        *device = &cuda->device;
    else
        close_device(&cuda->device);
    return status;
}
