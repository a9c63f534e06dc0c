/* Compiles the kernels of kernels/device/source/ for CUDA, and gives their addresses to C. */
#include <math.h>
#include <stdint.h>

extern "C" {
#include "cuda/kernels.h"
}

/* The host uses the inline functions of shapes.h too. Here they are compiled as device code. */
#define inline __device__ inline
#include "kernels/device/source/shapes.h"
#undef inline

#include "kernels/device/source/all.h"

const void *cuda_kernel(int kernel)
{
#define ADDRESS(constant, name, arrays) (const void *)name##_on_device,
    const void *const addresses[] = {KERNEL_LIST(ADDRESS)};
    return addresses[kernel];
}
