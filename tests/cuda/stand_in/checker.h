/* Checks each access that a kernel makes to memory. It ends the launch if
 *
 *   - two threads of a group touch one word with no barrier between, and one of them writes;
 *   - two groups of the launch do so at all;
 *   - a thread reads global memory that was never written, or local memory that its group has not;
 *   - a thread touches memory that is neither local, nor its own, nor in the launch's arrays.
 *
 * Atomic operations conflict only with ordinary ones. A word has four bytes, so narrower accesses
 * to one word count as a race. The accesses are those of files compiled with -fsanitize=thread;
 * see hooks.c. */
#ifndef SPICA_TESTS_CUDA_STAND_IN_CHECKER_H
#define SPICA_TESTS_CUDA_STAND_IN_CHECKER_H

#include "tests/cuda/stand_in/stand_in.h"

/* Puts a static variable where the checker takes it for local memory. */
#define IN_LOCAL_MEMORY __attribute__((section("local_memory")))

/* Makes global memory count as never written, by filling it with a NaN that no arithmetic gives.
 * The mark thus follows copies to the host and back, and a library's output needs no report. */
void mark_unwritten(void *start, size_t bytes);

/* Bracket a launch, which may use the allocations of the arrays that are added. The end returns the
 * number of accesses to those that were checked. */
void checker_begin_launch(void);
void checker_add_array(int index, struct allocation allocation);
int64_t checker_end_launch(void);

/* A round runs from one barrier to the next, and each thread of the group has one turn in it. */
void checker_begin_group(void);
void checker_begin_round(void);
void checker_begin_turn(void);

/* Whether the running thread's accesses are now parts of an atomic operation. */
void checker_set_atomic(bool is_atomic);

/* To be called before an access. `code` is the address of the instruction, for the report. */
void checker_read(const void *start, size_t bytes, const void *code);
void checker_write(const void *start, size_t bytes, const void *code);

#endif
