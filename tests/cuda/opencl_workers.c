/* Makes StarPU's OpenCL workers drive the CUDA stand-in, so that whole problems can go through the
 * CUDA driver with a StarPU that has no CUDA.
 *
 * The linker sends Spica's calls of opencl_open() here (--wrap). The functions on buffers take the
 * place of the OpenCL library's, so that each cl_mem of StarPU's is a pointer from cudaMalloc().
 * The real platform supplies only the devices, the queues and the events. */
#include "tests/cuda/opencl_workers.h"

#include "cuda/cuda.h"
#include "kernels/device/driver.h"
#include "opencl/opencl.h"
#include "opencl/program.h"
#include "tests/cuda/stand_in/checker.h"

#include <starpu.h>

bool opens_for_libraries;

/* StarPU promises nothing of a buffer that a task only writes, and hands out used memory again. */
static void forget_overwritten_buffers(void)
{
    struct starpu_task *task = starpu_task_get_current();
    const unsigned node = starpu_worker_get_local_memory_node();
    for (unsigned b = 0; task && b < STARPU_TASK_GET_NBUFFERS(task); b++) {
        const struct starpu_variable_interface *copy =
            starpu_data_get_interface_on_node(STARPU_TASK_GET_HANDLE(task, b), node);
        if (STARPU_TASK_GET_MODE(task, b) == STARPU_W)
            mark_unwritten((void *)copy->ptr, copy->elemsize); // NOLINT(performance-no-int-to-ptr)
    }
}

__typeof__(opencl_open) open_stand_in __asm__("__wrap_opencl_open");

spica_status open_stand_in(void *queue, struct device **device)
{
    (void)queue;
    cudaStream_t stream;
    REQUIRE(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking) == cudaSuccess);
    stand_in.before_task = forget_overwritten_buffers;
    const spica_status status = cuda_open(stream, device);
    if (status == SPICA_OK && opens_for_libraries) {
        (*device)->least_flops = 0;
        (*device)->piece = LIBRARY_PIECE;
    }
    return status;
}

cl_mem clCreateBuffer(cl_context context, cl_mem_flags flags, size_t size, void *host_ptr,
                      cl_int *errcode_ret)
{
    void *memory = NULL;
    REQUIRE(context && flags == CL_MEM_READ_WRITE && !host_ptr);
    *errcode_ret = cudaMalloc(&memory, size) == cudaSuccess ? CL_SUCCESS : CL_OUT_OF_RESOURCES;
    return memory;
}

cl_int clReleaseMemObject(cl_mem memobj)
{
    return cudaFree(memobj) == cudaSuccess ? CL_SUCCESS : CL_INVALID_MEM_OBJECT;
}

/* Copies at once, and gives the caller an event that is as good as complete. */
static cl_int copy(cl_command_queue queue, void *to, const void *from, size_t bytes,
                   enum cudaMemcpyKind kind, cl_uint waits, const cl_event *wait_list,
                   cl_event *event)
{
    REQUIRE(cudaMemcpy(to, from, bytes, kind) == cudaSuccess);
    return event ? clEnqueueMarkerWithWaitList(queue, waits, wait_list, event) : CL_SUCCESS;
}

cl_int clEnqueueWriteBuffer(cl_command_queue command_queue, cl_mem buffer, cl_bool blocking_write,
                            size_t offset, size_t size, const void *ptr,
                            cl_uint num_events_in_wait_list, const cl_event *event_wait_list,
                            cl_event *event)
{
    (void)blocking_write;
    return copy(command_queue, (char *)buffer + offset, ptr, size, cudaMemcpyHostToDevice,
                num_events_in_wait_list, event_wait_list, event);
}

cl_int clEnqueueReadBuffer(cl_command_queue command_queue, cl_mem buffer, cl_bool blocking_read,
                           size_t offset, size_t size, void *ptr, cl_uint num_events_in_wait_list,
                           const cl_event *event_wait_list, cl_event *event)
{
    (void)blocking_read;
    return copy(command_queue, ptr, (char *)buffer + offset, size, cudaMemcpyDeviceToHost,
                num_events_in_wait_list, event_wait_list, event);
}

cl_int clEnqueueCopyBuffer(cl_command_queue command_queue, cl_mem src_buffer, cl_mem dst_buffer,
                           size_t src_offset, size_t dst_offset, size_t size,
                           cl_uint num_events_in_wait_list, const cl_event *event_wait_list,
                           cl_event *event)
{
    return copy(command_queue, (char *)dst_buffer + dst_offset, (char *)src_buffer + src_offset,
                size, cudaMemcpyDeviceToDevice, num_events_in_wait_list, event_wait_list, event);
}
