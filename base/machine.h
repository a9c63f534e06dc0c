/* The cores and the memory that this process may use. */
#ifndef SPICA_BASE_MACHINE_H
#define SPICA_BASE_MACHINE_H

#include <stdbool.h>
#include <stdint.h>

/* The number of physical cores in the calling thread's affinity mask, capped by the cgroup's CPU
 * quota. It is at least 1. */
int machine_cores(void);

/* A hash of the calling thread's affinity mask, or 0 if the mask cannot be read. */
uint64_t machine_affinity_hash(void);

/* Caps `cores` by the cgroup's CPU quota, rounded up. The result is at least 1. */
int machine_within_quota(int cores);

/* If the calling thread may run on exactly `threads` cores, binds it to the one numbered `index`
 * among them. Otherwise it stays unbound: with fewer threads than cores, processes that share a
 * machine would bind to the same ones. */
void machine_bind(int index, int threads);

/* The bytes of physical memory, within the cgroup's limit. */
double machine_memory(void);

/* The first number in OMP_NUM_THREADS, or 0 if there is none. */
int machine_threads_asked(void);

#endif
