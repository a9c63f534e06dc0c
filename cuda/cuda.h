/* Finds and opens NVIDIA's devices, which run Spica's kernels, cuBLAS and cuSOLVER. */
#ifndef SPICA_CUDA_CUDA_H
#define SPICA_CUDA_CUDA_H

#include "kernels/device/device.h"

/* The number of devices that this process can use, which is 0 if there is no CUDA driver. */
int cuda_count(void);

/* Makes a device this thread's current one. Returns false if that fails. */
bool cuda_select(int device);

/* The free memory of this thread's current device, or 0 if it is unknown. */
size_t cuda_free_bytes(void);

/* Opens this thread's current device, to queue work on `stream`, a cudaStream_t that must outlive
 * it. The caller closes `*device` with device_close(). After a failure `*device` is null. */
spica_status cuda_open(void *stream, struct device **device);

/* Page-locks host memory for all devices, so that copies overlap with kernels. Returns false if it
 * cannot; the block can then still be copied, only more slowly. Call cuda_unpin() on a locked block
 * before freeing it. */
bool cuda_pin(void *block, size_t bytes);
void cuda_unpin(void *block);

#endif
