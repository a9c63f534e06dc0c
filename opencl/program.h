/* What the files of the OpenCL driver share: compiling Spica's kernels, describing a device, and
 * reporting errors. */
#ifndef SPICA_OPENCL_PROGRAM_H
#define SPICA_OPENCL_PROGRAM_H

#include "kernels/device/driver.h"

#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

/* The source text of kernels/device/source/ and the headers that it needs, which embed.sh joins
 * into one string at build time. */
extern const char opencl_kernel_text[];

/* Turns the code that an OpenCL or CLBlast function returned into a status. For an error, it sets a
 * message that names `function`. */
spica_status opencl_status(cl_int code, const char *function);

/* Compiles the kernels for a device, and stores them by their enum kernel_id. `is_host` says that
 * the device is the CPU. The caller releases the kernels, including those made before a failure, so
 * the array should start as nulls. */
spica_status opencl_compile(cl_context context, cl_device_id id, bool is_host,
                            cl_kernel kernels[KERNEL_COUNT]);

/* Fills in a device's name and nominal rates. Fails, leaving `*processor` unchanged, if a query
 * fails or the device has no double precision or too small work-groups. */
spica_status opencl_describe(cl_device_id id, struct processor *processor);

#endif
