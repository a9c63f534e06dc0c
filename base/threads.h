/* Short-lived threads, for the passes over arrays that lie outside any task flow. */
#ifndef SPICA_BASE_THREADS_H
#define SPICA_BASE_THREADS_H

#include <stdint.h>

enum { MOST_THREADS = 64 };

/* Calls work(context, index) for each index below `count`, which is from 1 to MOST_THREADS, and
 * waits for all. Index 0 runs on the calling thread, and each other on a new one. If a thread
 * cannot start, its call runs afterwards on the calling thread, so the calls must not rely on
 * running at the same time. */
void run_together(int count, void (*work)(void *context, int index), void *context);

/* A parallel loop: cuts `count` items into ranges, calls work(context, first, end) for each on at
 * most `threads` threads, and waits for all. `weight` estimates the memory accesses of the whole
 * loop; a light loop runs as one range on the calling thread. */
void share_out(int threads, int64_t count, double weight,
               void (*work)(void *context, int64_t first, int64_t end), void *context);

#endif
