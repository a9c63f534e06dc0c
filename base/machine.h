/* What this process may use of the machine. */
#ifndef SPICA_BASE_MACHINE_H
#define SPICA_BASE_MACHINE_H

#include <stdbool.h>
#include <stdint.h>

/* The physical cores in the calling thread's affinity mask, within the cgroup's quota. */
int machine_cores(void);

/* A hash of that mask. */
uint64_t machine_affinity_hash(void);

/* At most `cores`, and at most that quota. */
int machine_within_quota(int cores);

/* If the calling thread may run on exactly `threads` cores, binds it to the one numbered `index`.
 * With fewer threads than cores it stays free, or processes that share a node would collide. */
void machine_bind(int index, int threads);

/* The bytes of physical memory, within the cgroup's limit. */
double machine_memory(void);

/* The first number in OMP_NUM_THREADS, or 0 if there is none. */
int machine_threads_asked(void);

#endif
