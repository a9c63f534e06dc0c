/* The C interface to Spica's device kernels, which nvcc compiles from kernels.cu. */
#ifndef SPICA_CUDA_KERNELS_H
#define SPICA_CUDA_KERNELS_H

/* The address to pass to cudaLaunchKernel() for `kernel`, which is an enum kernel_id. */
const void *cuda_kernel(int kernel);

#endif
