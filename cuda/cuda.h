/* NVIDIA's devices, through CUDA's runtime, cuBLAS and cuSOLVER. */
#ifndef SPICA_CUDA_CUDA_H
#define SPICA_CUDA_CUDA_H

#include "kernels/device/device.h"

/* The devices that this process can use; none if there is no driver. */
int cuda_count(void);

/* Makes a device this thread's current one. */
bool cuda_select(int device);

/* What is free on that one; 0 if it is unknown. */
size_t cuda_free_bytes(void);

/* Opens this thread's current device on a cudaStream_t. */
spica_status cuda_open(void *stream, struct device **device);

/* Locks host memory for all devices, so that copies overlap with kernels. A block that cannot be
 * locked is still copied, only more slowly. */
bool cuda_pin(void *block, size_t bytes);
void cuda_unpin(void *block);

#endif
