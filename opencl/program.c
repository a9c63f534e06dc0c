/* Compiles Spica's kernels for an OpenCL device at run time, and turns error codes into
 * statuses. */
#include "opencl/program.h"

#include "base/memory.h"
#include "base/status.h"

#include <pthread.h>

spica_status opencl_status(cl_int code, const char *function)
{
    if (code == CL_SUCCESS)
        return SPICA_OK;
    if (code == CL_MEM_OBJECT_ALLOCATION_FAILURE || code == CL_OUT_OF_HOST_MEMORY)
        return FAIL(SPICA_ERROR_MEMORY, "%s ran out of memory (OpenCL error %d)", function, code);
    return FAIL(SPICA_ERROR_RESOURCE, "%s failed with OpenCL error %d", function, code);
}

/* Appends the compiler's build log to the error message, if the log can be had. */
static void add_build_log(cl_program program, cl_device_id id)
{
    size_t bytes = 0;
    if (clGetProgramBuildInfo(program, id, CL_PROGRAM_BUILD_LOG, 0, NULL, &bytes) != CL_SUCCESS)
        return;
    char *log = calloc(bytes + 1, 1);
    if (log &&
        clGetProgramBuildInfo(program, id, CL_PROGRAM_BUILD_LOG, bytes, log, NULL) == CL_SUCCESS)
        set_message("%s: %s", spica_message(), log);
    free(log);
}

/* Builds run one at a time, so that a second device of the same model finds the first one's binary
 * in the OpenCL implementation's cache. Warnings are turned off, because some compilers print how
 * many there were. */
static spica_status build(cl_program program, cl_device_id id, bool is_host)
{
    const char *options = is_host ? "-cl-std=CL1.2 -w -DON_HOST=1" : "-cl-std=CL1.2 -w -DON_HOST=0";
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    const cl_int code = clBuildProgram(program, 1, &id, options, NULL, NULL);
    pthread_mutex_unlock(&lock);
    const spica_status status = opencl_status(code, "clBuildProgram");
    if (code == CL_BUILD_PROGRAM_FAILURE)
        add_build_log(program, id);
    return status;
}

/* A kernel that needs many registers may allow smaller work-groups than its device does. */
static spica_status check_group_size(cl_kernel kernel, cl_device_id id, const char *name)
{
    size_t most;
    TRY(opencl_status(
        clGetKernelWorkGroupInfo(kernel, id, CL_KERNEL_WORK_GROUP_SIZE, sizeof most, &most, NULL),
        "clGetKernelWorkGroupInfo"));
    if (most < THREADS)
        return FAIL(SPICA_ERROR_RESOURCE,
                    "the OpenCL device runs %s in work-groups of at most %zu, and Spica needs %d",
                    name, most, THREADS);
    return SPICA_OK;
}

spica_status opencl_compile(cl_context context, cl_device_id id, bool is_host,
                            cl_kernel kernels[KERNEL_COUNT])
{
    const char *text = opencl_kernel_text;
    cl_int code;
    cl_program program = clCreateProgramWithSource(context, 1, &text, NULL, &code);
    TRY(opencl_status(code, "clCreateProgramWithSource"));
    spica_status status = build(program, id, is_host);
    for (int k = 0; k < KERNEL_COUNT && status == SPICA_OK; k++) {
        kernels[k] = clCreateKernel(program, kernel_signatures[k].name, &code);
        status = opencl_status(code, "clCreateKernel");
        if (status == SPICA_OK)
            status = check_group_size(kernels[k], id, kernel_signatures[k].name);
    }
    clReleaseProgram(program);
    return status;
}
