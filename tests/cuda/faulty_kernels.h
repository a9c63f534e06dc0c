/* Small kernels that each have one fault for the checker to find. */
#ifndef SPICA_TESTS_CUDA_FAULTY_KERNELS_H
#define SPICA_TESTS_CUDA_FAULTY_KERNELS_H

#include "tests/cuda/stand_in/launch.h"

/* Each runs in FAULTY_GROUPS groups. Its shape is a bool, which mends the fault. Its arrays are
 * `in`, `out` and `least`: the first two have a double for each thread of the launch, and the last
 * is one int32_t. Only `out` starts unwritten. */
enum { FAULTY_GROUPS = 2, FAULTY_ARRAYS = 3 };

struct faulty_kernel {
    const char *name;
    struct host_kernel kernel;
    const char *access, *remark; /* parts of the checker's description */
};

extern struct faulty_kernel faulty_kernels[];
extern const int faulty_kernel_count;

#endif
