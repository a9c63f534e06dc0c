/* The blocks of host memory that are locked for CUDA; see job_pin(). */
#ifndef SPICA_RUNTIME_PINNED_H
#define SPICA_RUNTIME_PINNED_H

/* Unlocks every block, for when StarPU stops. */
void memory_unpin_all(void);

#endif
