/* Our kernels, as compiled for one OpenCL device, and what that device is. */
#ifndef SPICA_OPENCL_PROGRAM_H
#define SPICA_OPENCL_PROGRAM_H

#include "kernels/device/driver.h"

#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

/* device/kernels/, joined by the build. */
extern const char opencl_kernel_text[];

/* The status for the code that an OpenCL or CLBlast function returned. */
spica_status opencl_status(cl_int code, const char *function);

/* On failure the kernels made so far are left for the caller to release. */
spica_status opencl_compile(cl_context context, cl_device_id id, bool is_host,
                            cl_kernel kernels[KERNEL_COUNT]);

/* Fails if the device has no double precision. */
spica_status opencl_describe(cl_device_id id, struct processor *processor);

#endif
