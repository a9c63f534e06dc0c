/* Runs the threads of a group in turn, each from one barrier to the next. */
#ifndef SPICA_TESTS_CUDA_STAND_IN_GROUP_H
#define SPICA_TESTS_CUDA_STAND_IN_GROUP_H

#include "kernels/device/source/shapes.h"

#include <stdbool.h>
#include <stdint.h>

enum { STACK_BYTES = 64 << 10 };

extern int32_t running_thread;
extern char thread_stacks[THREADS][STACK_BYTES];

/* Runs `body` on each thread, the last thread first if `backwards`. Returns null, or the
 * description of a fault that ended the group. */
const char *run_group(void (*body)(void), bool backwards);

/* The running thread calls these. The second ends the whole group at once. */
void group_barrier(void);
_Noreturn void group_abandon(const char *fault);

#endif
