/* Settles StarPU's counts of prefetches, before data is unregistered.
 *
 * For each copy of some data, StarPU counts the tasks that have prefetched it and not yet run. A
 * count stays too high if a task runs elsewhere, or gets the data from another source before its
 * prefetch ends. After release 1.4.12 StarPU asserts that the counts are zero when it unregisters
 * the data. With any other StarPU, or without devices, there is nothing to settle. */
#ifndef SPICA_RUNTIME_STARPU_PREFETCHES_H
#define SPICA_RUNTIME_STARPU_PREFETCHES_H

#include "runtime/starpu/build.h"

/* Waits for the data's tasks and transfers, and settles its counts. The workers must be awake. */
void prefetches_settle(starpu_data_handle_t handle);

/* The same without waiting, for data that has a valid copy, and no tasks or transfers pending. It
 * then calls settled(context), on this thread or a worker's. */
void prefetches_settle_then(starpu_data_handle_t handle, void (*settled)(void *context),
                            void *context);

#endif
