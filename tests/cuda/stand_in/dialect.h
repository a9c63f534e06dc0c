/* The words of kernels/device/source/dialect.h for a C compiler, so that the stand-in can run the
 * kernels' own text. */
#ifndef SPICA_TESTS_CUDA_STAND_IN_DIALECT_H
#define SPICA_TESTS_CUDA_STAND_IN_DIALECT_H

#include "tests/cuda/stand_in/checker.h"
#include "tests/cuda/stand_in/group.h"
#include "tests/cuda/stand_in/launch.h"

#define KERNEL static void
#define FUNCTION static inline
#define GLOBAL
#define LOCAL
#define LOCAL_VARIABLE static IN_LOCAL_MEMORY
#define THREAD running_thread
#define GROUP_X ((int32_t)running.group.x)
#define GROUP_Y ((int32_t)running.group.y)
#define GROUPS_Y ((int32_t)running.groups.y)
#define BARRIER() barrier_at(__FILE__, __LINE__)
#define UNROLL

/* Threads never run at the same time, so an atomic operation is an ordinary one between two calls
 * that tell the checker. */
#define ATOMIC_MIN(at, value) atomic_lower(at, value)

static inline void atomic_lower(int32_t *at, int32_t value)
{
    checker_set_atomic(true);
    *at = value < *at ? value : *at;
    checker_set_atomic(false);
}

#endif
