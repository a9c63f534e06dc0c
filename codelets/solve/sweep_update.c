/* The task `sweep_update` computes x(i) -= L(i,k) x(k) forward, and x(k) -= L(i,k)^T x(i) backward.
 * These updates are not declared to commute, so a solution never depends on the schedule.
 *
 * Buffers, where x(i) is `width` by m, and x(k) is `width` by at least n:
 *   R   the tile L(i,k), m by n
 *   R   the segment that it multiplies: x(k) forward, x(i) backward
 *   RW  the segment that is updated: x(i) forward, x(k) backward */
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
