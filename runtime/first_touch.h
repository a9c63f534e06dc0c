/* Spreading a block's pages over the NUMA nodes of this process's cores. */
#ifndef SPICA_RUNTIME_FIRST_TOUCH_H
#define SPICA_RUNTIME_FIRST_TOUCH_H

#include <stddef.h>

/* Makes every page of a writable block resident, on up to `threads` threads. The contents stay as
 * they are, even if other threads are writing them. If the threads are as many as the cores, each
 * is bound to one, and so is the calling thread, which should therefore be a short-lived one. */
void first_touch(void *block, size_t bytes, int threads);

#endif
