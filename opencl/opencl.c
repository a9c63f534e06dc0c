/* The device driver (kernels/device/driver.h) for OpenCL: opens a device and launches Spica's
 * kernels on it. The calls to CLBlast are in library.c. */
#include "opencl/opencl.h"

#include "base/memory.h"
#include "base/status.h"
#include "opencl/library.h"
#include "opencl/program.h"

#include <math.h>

struct opencl_device {
    struct device device;   /* must come first; see own() */
    cl_command_queue queue; /* belongs to the caller of opencl_open() */
    cl_kernel kernels[KERNEL_COUNT];
    struct clblast clblast;
    cl_mem pinned; /* host memory that stays mapped as device.answers */
};

static struct opencl_device *own(struct device *device)
{
    return (struct opencl_device *)device;
}

static spica_status launch(struct device *device, const struct launch *launch)
{
    const struct signature *signature = &kernel_signatures[launch->kernel];
    cl_kernel kernel = own(device)->kernels[launch->kernel];
    cl_int code = clSetKernelArg(kernel, 0, signature->shape_bytes, launch->shape);
    for (int32_t i = 0; i < signature->arrays && code == CL_SUCCESS; i++)
        code = clSetKernelArg(kernel, i + 1, sizeof(cl_mem), &launch->arrays[i]);
    TRY(opencl_status(code, "clSetKernelArg"));
    const size_t all[] = {(size_t)launch->groups[0] * THREADS, launch->groups[1]};
    const size_t group[] = {THREADS, 1};
    return opencl_status(
        clEnqueueNDRangeKernel(own(device)->queue, kernel, 2, NULL, all, group, 0, NULL, NULL),
        signature->name);
}

static spica_status reset_findings(struct device *device)
{
    const int32_t none = NO_COLUMN;
    return opencl_status(clEnqueueFillBuffer(own(device)->queue, device->flags, &none, sizeof none,
                                             0, sizeof *device->answers, 0, NULL, NULL),
                         "clEnqueueFillBuffer");
}

static spica_status fetch_findings(struct device *device, struct findings *answer)
{
    return opencl_status(clEnqueueReadBuffer(own(device)->queue, device->flags, CL_FALSE, 0,
                                             sizeof *answer, answer, 0, NULL, NULL),
                         "clEnqueueReadBuffer");
}

static spica_status copy(struct device *device, const struct copy *copy)
{
    if (copy->to_device)
        return opencl_status(clEnqueueWriteBuffer(own(device)->queue, copy->memory, CL_TRUE,
                                                  copy->offset, copy->bytes, copy->host, 0, NULL,
                                                  NULL),
                             "clEnqueueWriteBuffer");
    return opencl_status(clEnqueueReadBuffer(own(device)->queue, copy->memory, CL_TRUE,
                                             copy->offset, copy->bytes, copy->host, 0, NULL, NULL),
                         "clEnqueueReadBuffer");
}

static spica_status gemm(struct device *device, struct operand a, struct operand b, bool transposed,
                         double beta, struct operand c)
{
    return clblast_gemm(&own(device)->clblast, a, b, transposed, beta, c);
}

static spica_status flush(struct device *device)
{
    return opencl_status(clFlush(own(device)->queue), "clFlush");
}

static void close_device(struct device *device)
{
    struct opencl_device *opencl = own(device);
    if (device->answers) {
        clEnqueueUnmapMemObject(opencl->queue, opencl->pinned, device->answers, 0, NULL, NULL);
        clFinish(opencl->queue);
    }
    const cl_mem buffers[] = {device->workspace, device->flags, opencl->clblast.temporary,
                              opencl->pinned};
    for (int b = 0; b < COUNT_OF(buffers); b++)
        if (buffers[b])
            clReleaseMemObject(buffers[b]);
    for (int k = 0; k < KERNEL_COUNT; k++)
        if (opencl->kernels[k])
            clReleaseKernel(opencl->kernels[k]);
    clblast_close(&opencl->clblast);
    free(opencl);
}

static const struct driver driver = {.launch = launch,
                                     .reset_findings = reset_findings,
                                     .fetch_findings = fetch_findings,
                                     .copy = copy,
                                     .gemm = gemm,
                                     .flush = flush,
                                     .close = close_device};

/* Creates a buffer and sets `*code`. If `*code` already holds an error, it just returns null. */
static cl_mem make_buffer(cl_context context, cl_mem_flags flags, size_t bytes, cl_int *code)
{
    return *code == CL_SUCCESS ? clCreateBuffer(context, flags, bytes, NULL, code) : NULL;
}

static spica_status make_buffers(struct opencl_device *opencl, cl_context context)
{
    struct device *device = &opencl->device;
    const size_t answer_bytes = DEVICE_ANSWERS * sizeof *device->answers;
    cl_int code = CL_SUCCESS;
    device->workspace = make_buffer(context, CL_MEM_READ_WRITE, workspace_bytes(PIECE), &code);
    device->flags = make_buffer(context, CL_MEM_READ_WRITE, FLAGS * sizeof(int32_t), &code);
    opencl->clblast.temporary = make_buffer(context, CL_MEM_READ_WRITE, TEMPORARY_BYTES, &code);
    opencl->pinned = make_buffer(context, CL_MEM_ALLOC_HOST_PTR, answer_bytes, &code);
    TRY(opencl_status(code, "clCreateBuffer"));

    /* OpenCL implementations put off allocating a buffer until it is used, so this uses them
     * now. */
    const cl_mem resident[] = {device->workspace, device->flags, opencl->clblast.temporary};
    TRY(opencl_status(clEnqueueMigrateMemObjects(opencl->queue, COUNT_OF(resident), resident,
                                                 CL_MIGRATE_MEM_OBJECT_CONTENT_UNDEFINED, 0, NULL,
                                                 NULL),
                      "clEnqueueMigrateMemObjects"));
    device->answers =
        clEnqueueMapBuffer(opencl->queue, opencl->pinned, CL_TRUE, CL_MAP_READ | CL_MAP_WRITE, 0,
                           answer_bytes, 0, NULL, NULL, &code);
    return opencl_status(code, "clEnqueueMapBuffer");
}

static spica_status ask_queue(cl_command_queue queue, cl_command_queue_info what, size_t bytes,
                              void *answer)
{
    return opencl_status(clGetCommandQueueInfo(queue, what, bytes, answer, NULL),
                         "clGetCommandQueueInfo");
}

static spica_status set_up(struct opencl_device *opencl)
{
    cl_context context;
    cl_device_id id;
    cl_command_queue_properties properties;
    bool library_is_sound;
    TRY(ask_queue(opencl->queue, CL_QUEUE_CONTEXT, sizeof(cl_context), &context));
    TRY(ask_queue(opencl->queue, CL_QUEUE_DEVICE, sizeof(cl_device_id), &id));
    TRY(ask_queue(opencl->queue, CL_QUEUE_PROPERTIES, sizeof properties, &properties));
    if (properties & CL_QUEUE_OUT_OF_ORDER_EXEC_MODE_ENABLE)
        return FAIL(SPICA_ERROR_ARGUMENT, "the OpenCL queue does not run its commands in order");
    TRY(opencl_describe(id, &opencl->device.processor));
    TRY(clblast_check(opencl->queue, &library_is_sound));
    opencl->device.least_flops = library_is_sound ? LEAST_LIBRARY_FLOPS : INFINITY;
    TRY(opencl_compile(context, id, opencl->device.processor.is_host, opencl->kernels));
    return make_buffers(opencl, context);
}

spica_status opencl_open(void *queue, struct device **device)
{
    *device = NULL;
    struct opencl_device *opencl = allocate_zeroed(1, sizeof *opencl);
    if (!opencl)
        return SPICA_ERROR_MEMORY;
    opencl->queue = opencl->clblast.queue = queue;
    opencl->device =
        (struct device){.driver = &driver, .piece = PIECE, .reach = INT32_MAX * sizeof(double)};
    const spica_status status = set_up(opencl);
    if (status == SPICA_OK)
        *device = &opencl->device;
    else
        close_device(&opencl->device);
    return status;
}
