/* The task `sweep_permute` applies the permutation of one step of LDL^T to a front's vector. With x
 * the rows of the step's window (its p fully summed columns, before pivoting), it sets step(k) =
 * x(permutation[k]) forward, and x(permutation[k]) = step(k) backward.
 *
 * Buffers, with their modes forward / backward:
 *   R        the step's pivot block
 *   W / R    the step's segment, `width` by p
 *   R / RW   the one or two segments that hold the window's rows */
#include "codelets/solve/tasks.h"

#include "base/outcome.h"

enum { PIVOTS, STEP, WINDOW };

static void sweep_permute_cpu(const struct call *call)
{
    const struct sweep *sweep = call->arguments;
    const struct tile *step = &call->buffer[STEP];
    const struct tile *last = &call->buffer[call->buffers - 1];
    const int32_t *permutation = pivots_in(&call->buffer[PIVOTS]).permutation;
    for (int32_t k = 0; k < step->columns; k++) {
        const int32_t row = step->first_column + permutation[k];
        const struct tile *segment = row >= last->first_column ? last : &call->buffer[WINDOW];
        scalar *old = tile_column(segment, row - segment->first_column);
        const bool forward = sweep->direction == FORWARD;
        copy_row(sweep->width, forward ? tile_column(step, k) : old,
                 forward ? old : tile_column(step, k));
    }
}

static void sweep_permute_device(const struct call *call)
{
    const struct sweep *sweep = call->arguments;
    const struct tile *step = &call->buffer[STEP];
    for (int32_t b = WINDOW; b < call->buffers; b++)
        device_exchange_rows(
            call->device, sweep->direction == FORWARD ? COPY_FROM_OTHER : COPY_TO_OTHER, step,
            pivots_in(&call->buffer[PIVOTS]).permutation, step->first_column, &call->buffer[b]);
}

static const struct codelet codelet = {.type = TASK_SWEEP_PERMUTE,
                                       .argument_bytes = sizeof(struct sweep),
                                       .cpu = sweep_permute_cpu,
                                       .device = sweep_permute_device};

void submit_sweep_permute(struct task_attributes attributes, struct sweep sweep,
                          struct data *pivots, struct data *step, struct data *leftover,
                          struct data *fresh)
{
    const enum mode mode = sweep.direction == FORWARD ? READ : READ_WRITE;
    task_declare(attributes, &codelet, (struct work){0, 2 * entries_of(step), step->tile.columns});
    task_access(attributes.job, pivots, READ);
    task_access(attributes.job, step, sweep.direction == FORWARD ? WRITE : READ);
    if (leftover)
        task_access(attributes.job, leftover, mode);
    if (fresh)
        task_access(attributes.job, fresh, mode);
    task_submit(attributes.job, &sweep);
}
