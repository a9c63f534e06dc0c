/* Device memory for the data of the StarPU that Spica starts.
 *
 * StarPU cuts buffers of up to 4 MiB from chunks. A larger one costs a cudaMalloc(), which takes up
 * to half as much again as StarPU counts. StarPU then keeps it for data of exactly that size until
 * the device is full, and frees it with a cudaFree(), which waits for the whole device. So larger
 * buffers come from slabs (runtime/slabs.h) instead. */
#ifndef SPICA_RUNTIME_STARPU_ALLOCATOR_H
#define SPICA_RUNTIME_STARPU_ALLOCATOR_H

#include "runtime/starpu/build.h"

/* Begins and ends the use of slabs, while no data is registered. Ending forgets them, so call
 * allocator_trim() for each device first. */
void allocator_begin(void);
void allocator_end(void);

/* Registers bytes as starpu_variable_data_register() does, and with the same interface. */
starpu_data_handle_t allocator_register(int home_node, void *start, size_t bytes);

/* Tells the allocator how many bytes StarPU may take of a device's memory node. */
void allocator_set_budget(unsigned node, size_t bytes);

/* Frees the node's empty slabs. This changes the thread's current CUDA device. */
void allocator_trim(unsigned node);

#endif
