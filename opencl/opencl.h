/* OpenCL devices, with CLBlast. */
#ifndef SPICA_OPENCL_OPENCL_H
#define SPICA_OPENCL_OPENCL_H

#include "kernels/device/device.h"

/* The accelerators and the CPUs on all platforms, as far as each sort is asked for. */
int opencl_count(bool accelerators, bool cpus);

/* Opens the device of an in-order cl_command_queue, and compiles the kernels for it. */
spica_status opencl_open(void *queue, struct device **device);

#endif
