/* sweep_update. Buffers: a tile (R), the segment it multiplies (R), the one it updates (RW).
 * These updates do not commute, so a solution never depends on the schedule. */
#include "codelets/solve/tasks.h"

static void sweep_update_cpu(const struct call *call)
{
    const struct sweep *sweep = call->arguments;
    const struct tile *tile = call->buffer;
    if (sweep->direction == FORWARD)
        call->kernels->forward_update(&tile[0], tile[1].a, tile[2].a, sweep->width);
    else
        call->kernels->backward_update(&tile[0], tile[1].a, tile[2].a, sweep->width);
}

static void sweep_update_device(const struct call *call)
{
    const struct sweep *sweep = call->arguments;
    const struct tile *tile = call->buffer;
    if (sweep->direction == FORWARD)
        device_forward_update(call->device, &tile[0], tile[1].a, tile[2].a, sweep->width);
    else
        device_backward_update(call->device, &tile[0], tile[1].a, tile[2].a, sweep->width);
}

static const struct codelet codelet = {.type = TASK_SWEEP_UPDATE,
                                       .argument_bytes = sizeof(struct sweep),
                                       .cpu = sweep_update_cpu,
                                       .device = sweep_update_device};

void submit_sweep_update(struct task_attributes attributes, struct sweep sweep, struct data *ik,
                         struct data *x_k, struct data *x_i)
{
    task_declare(attributes, &codelet,
                 (struct work){2 * entries_of(ik) * sweep.width,
                               entries_of(ik) + entries_of(x_k) + entries_of(x_i), 1});
    task_access(attributes.job, ik, READ);
    task_access(attributes.job, sweep.direction == FORWARD ? x_k : x_i, READ);
    task_access(attributes.job, sweep.direction == FORWARD ? x_i : x_k, READ_WRITE);
    task_submit(attributes.job, &sweep);
}
