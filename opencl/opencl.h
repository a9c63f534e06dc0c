/* Opens OpenCL devices, which run Spica's kernels and CLBlast. */
#ifndef SPICA_OPENCL_OPENCL_H
#define SPICA_OPENCL_OPENCL_H

#include "kernels/device/device.h"

/* Opens the device of `queue`, an in-order cl_command_queue that must outlive it, and compiles the
 * kernels for it. The device needs double precision. The caller closes `*device` with
 * device_close(). After a failure `*device` is null. */
spica_status opencl_open(void *queue, struct device **device);

#endif
