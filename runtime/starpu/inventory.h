/* The hardware that StarPU will find when it starts, counted beforehand by the same rules. StarPU
 * counts every kind of device that it was built for, whether or not it is to use any. */
#ifndef SPICA_RUNTIME_STARPU_INVENTORY_H
#define SPICA_RUNTIME_STARPU_INVENTORY_H

#include "base/work.h"

#include <stdbool.h>
#include <stdint.h>

/* StarPU aborts when it opens or measures an OpenCL device whose name has more bytes than this. */
enum { LONGEST_OPENCL_NAME = 63 };

struct inventory {
    int count[PROCESSOR_KINDS]; /* of cores, and of devices up to the most that StarPU can have */
    int numa_nodes;
    int cuda_seen;       /* all CUDA devices, whatever StarPU can have */
    uint64_t long_names; /* a bit for each OpenCL device whose name is too long */
};

/* Counts everything. This loads the devices' drivers, which may start threads, install signal
 * handlers and set variables. */
struct inventory inventory_take(void);

/* Counts the OpenCL devices alone, and leaves the rest of the result as zeros. */
struct inventory inventory_of_opencl(void);

#endif
