/* Telling whether two processes on a machine see the same devices. */
#ifndef SPICA_RUNTIME_VISIBLE_H
#define SPICA_RUNTIME_VISIBLE_H

#include <stdbool.h>
#include <stdint.h>

/* A hash that is equal in processes that see the same devices in the same order. With `asks_cuda`
 * it starts NVIDIA's driver, if there is one, and goes by the UUIDs of its devices. */
uint64_t visible_devices_hash(bool asks_cuda);

#endif
