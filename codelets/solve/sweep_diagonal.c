/* The task `sweep_diagonal` solves with a diagonal tile [L11; L21] and its segment [x1; x2]:
 *
 *     forward:   x1 = L11^-1 x1, then x2 -= L21 x1;
 *     backward:  x1 = L11^-T (x1 - L21^T x2).
 *
 * L21 is empty unless a step of LDL^T has left some of its columns uneliminated.
 *
 * Buffers:
 *   R   the diagonal tile, m by n with m >= n
 *   RW  its segment, `width` by m */
#include "codelets/solve/tasks.h"

static void sweep_diagonal_cpu(const struct call *call)
{
    const struct sweep *sweep = call->arguments;
    if (sweep->direction == FORWARD)
        call->kernels->forward(&call->buffer[0], call->buffer[1].a, sweep->width);
    else
        call->kernels->backward(&call->buffer[0], call->buffer[1].a, sweep->width);
}

static void sweep_diagonal_device(const struct call *call)
{
    const struct sweep *sweep = call->arguments;
    if (sweep->direction == FORWARD)
        device_forward(call->device, &call->buffer[0], call->buffer[1].a, sweep->width);
    else
        device_backward(call->device, &call->buffer[0], call->buffer[1].a, sweep->width);
}

static const struct codelet codelet = {.type = TASK_SWEEP_DIAGONAL,
                                       .argument_bytes = sizeof(struct sweep),
                                       .cpu = sweep_diagonal_cpu,
                                       .device = sweep_diagonal_device};

void submit_sweep_diagonal(struct task_attributes attributes, struct sweep sweep, struct data *kk,
                           struct data *x_k)
{
    task_declare(attributes, &codelet,
                 (struct work){entries_of(kk) * sweep.width,
                               entries_of(kk) / 2 + 2 * entries_of(x_k), kk->tile.columns});
    task_access(attributes.job, kk, READ);
    task_access(attributes.job, x_k, READ_WRITE);
    task_submit(attributes.job, &sweep);
}
