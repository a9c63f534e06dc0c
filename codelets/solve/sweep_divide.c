/* The task `sweep_divide` multiplies the rows of one run of pivots by the inverse of their part of
 * D, between the two sweeps of LDL^T. The inverse of a zero pivot is zero.
 *
 * Buffers:
 *   R   the block that holds D: a subtree's results, or a step's pivot block
 *   RW  the segment that starts with those rows */
#include "codelets/solve/tasks.h"

#include "kernels/cpu/rows.h"

enum { BLOCK_OF_D, X };

struct arguments {
    int64_t offset; /* of D in its block, in bytes */
    int32_t count;
};

static const scalar *d_in(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    return (const scalar *)((char *)call->buffer[BLOCK_OF_D].items + arguments->offset);
}

static void sweep_divide_cpu(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    divide_rows(d_in(call), arguments->count, call->buffer[X].a, call->buffer[X].rows);
}

static void sweep_divide_device(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    device_divide_rows(call->device, d_in(call), arguments->count, &call->buffer[X]);
}

static const struct codelet codelet = {.type = TASK_SWEEP_DIVIDE,
                                       .argument_bytes = sizeof(struct arguments),
                                       .cpu = sweep_divide_cpu,
                                       .device = sweep_divide_device};

void submit_sweep_divide(struct task_attributes attributes, struct data *block, const scalar *d,
                         int32_t count, struct data *x)
{
    const double entries = (double)count * x->tile.rows;
    task_declare(attributes, &codelet, (struct work){entries, 2 * (entries + count), 1});
    task_access(attributes.job, block, READ);
    task_access(attributes.job, x, READ_WRITE);
    task_submit(attributes.job,
                &(struct arguments){(const char *)d - (char *)block->tile.items, count});
}
