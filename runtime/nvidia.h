/* Questions to NVIDIA's driver, which is loaded only when they are asked. They need no CUDA code in
 * Spica, and leave the calling thread's current device alone. Devices have CUDA's numbers. */
#ifndef SPICA_RUNTIME_NVIDIA_H
#define SPICA_RUNTIME_NVIDIA_H

#include "spica/spica.h"

#include <stdbool.h>

/* Whether this process has a context on any device. It does not load or start the driver. */
bool nvidia_is_in_use(void);

/* A hash of the UUIDs of the devices that this process sees, in order; or 0 if it sees none. */
uint64_t nvidia_identity(void);

/* Creates a device's primary context, or takes a reference to it. It fails if the device is full,
 * or another process has it in exclusive mode. On success nvidia_release() must follow. Without a
 * driver, both do nothing. */
spica_status nvidia_retain(int device);
void nvidia_release(int device);

#endif
