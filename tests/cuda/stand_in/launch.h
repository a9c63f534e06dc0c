/* What the stand-in takes for a kernel, and what a kernel sees of its launch. */
#ifndef SPICA_TESTS_CUDA_STAND_IN_LAUNCH_H
#define SPICA_TESTS_CUDA_STAND_IN_LAUNCH_H

#include "kernels/device/source/shapes.h"
#include "tests/cuda/stand_in/stand_in.h"

/* cudaLaunchKernel() takes the address of one of these. */
struct host_kernel {
    void (*body)(void); /* the work of one thread, which finds its arguments in `running` */
    size_t shape_bytes;
    int arrays;
    bool is_loaded;
    int64_t checked; /* its accesses to global memory that the checker has seen */
};

/* CUDA's limit on the size of a kernel's parameters. */
enum { MOST_PARAMETER_BYTES = 4096 };

extern struct running {
    dim3 groups, group;
    void *array[MOST_ARRAYS];
    _Alignas(max_align_t) char shape[MOST_PARAMETER_BYTES];
} running;

/* Waits for the group's other threads, unless stand_in.skips_barrier() says to go straight on. */
void barrier_at(const char *file, int line);

#endif
