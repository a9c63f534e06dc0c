/* The kernels of faulty_kernels.h. This file is instrumented, like the real kernels. */
#include "tests/cuda/faulty_kernels.h"

#include "base/numbers.h"
#include "tests/cuda/stand_in/dialect.h"

#define MENDED (*(const bool *)running.shape)
#define IN ((const double *)running.array[0])
#define OUT ((double *)running.array[1])
#define LEAST ((int32_t *)running.array[2])

/* The indices of this thread in the launch, and of the same thread of the other group. */
#define OWN (GROUP_X * THREADS + THREAD)
#define OTHER_GROUPS ((1 - GROUP_X) * THREADS + THREAD)

LOCAL_VARIABLE double shared[THREADS];

KERNEL local_read_after_write(void)
{
    shared[THREAD] = 0;
    BARRIER();
    shared[THREAD] = IN[OWN];
    if (MENDED)
        BARRIER();
    OUT[OWN] = shared[THREAD ^ 1];
}

/* All threads read one word, so the writer's own read must not hide those of the others. */
KERNEL local_write_after_reads(void)
{
    shared[THREAD] = IN[OWN];
    BARRIER();
    OUT[OWN] = shared[0];
    if (MENDED)
        BARRIER();
    if (THREAD == 0)
        shared[0] += 1;
}

KERNEL threads_write_one_entry(void)
{
    if (!MENDED || THREAD == 0)
        OUT[GROUP_X] = IN[OWN];
}

KERNEL global_read_after_write(void)
{
    OUT[OWN] = 0;
    BARRIER();
    OUT[OWN] = IN[OWN];
    if (MENDED)
        BARRIER();
    shared[THREAD] = OUT[OWN ^ 1];
}

KERNEL groups_write_one_entry(void)
{
    OUT[MENDED ? OWN : THREAD] = IN[OWN];
}

/* No barrier helps between groups. */
KERNEL group_reads_anothers_entry(void)
{
    shared[THREAD] = IN[MENDED ? OWN : OTHER_GROUPS];
    BARRIER();
    ((double *)IN)[OWN] = shared[THREAD];
}

KERNEL atomic_meets_a_read(void)
{
    ATOMIC_MIN(LEAST, OWN);
    OUT[OWN] = MENDED ? 0 : *LEAST;
}

KERNEL global_never_written(void)
{
    OUT[OWN] = MENDED ? IN[OWN] : OUT[OWN] + IN[OWN];
}

KERNEL struct_never_written(void)
{
    struct triple {
        double item[3];
    } *triples = (struct triple *)OUT + 2 * GROUP_X;
    if (THREAD == 0)
        triples[1] = MENDED ? *(const struct triple *)IN : triples[0];
}

/* What an earlier group has left in local memory does not count. */
KERNEL local_never_written(void)
{
    if (MENDED)
        shared[THREAD] = 0;
    OUT[OWN] = shared[THREAD];
    shared[THREAD] = IN[OWN];
}

KERNEL past_the_end(void)
{
    OUT[OWN] = IN[MENDED ? OWN : OWN + 1];
}

KERNEL barrier_in_a_branch(void)
{
    if (MENDED || THREAD > 0)
        BARRIER();
    OUT[OWN] = 0;
}

#define NAMED(body) .name = #body, .kernel = {body, sizeof(bool), FAULTY_ARRAYS, true, 0}

struct faulty_kernel faulty_kernels[] = {
    {NAMED(local_read_after_write), "of local memory", "another thread has"},
    {NAMED(local_write_after_reads), "byte 0 of local memory", "another thread has"},
    {NAMED(threads_write_one_entry), "of array 1", "another thread has written"},
    {NAMED(global_read_after_write), "of array 1", "another thread has"},
    {NAMED(groups_write_one_entry), "of array 1", "another group has written"},
    {NAMED(group_reads_anothers_entry), "of array 0", "another group has"},
    {NAMED(atomic_meets_a_read), "atomically updates byte 0 of array 2", "another thread has read"},
    {NAMED(global_never_written), "of array 1", "was never written"},
    {NAMED(struct_never_written), "of array 1", "was never written"},
    {NAMED(local_never_written), "of local memory", "its group has not written"},
    {NAMED(past_the_end), "thread 255 reads address", "outside its arrays"},
    {NAMED(barrier_in_a_branch), "some threads have ended", "others wait at a barrier"},
};

const int faulty_kernel_count = COUNT_OF(faulty_kernels);
