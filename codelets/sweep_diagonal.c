/* sweep_diagonal. Buffers: the diagonal tile (R), its segment (RW). */
#include "codelets/sweep.h"

static void sweep_diagonal_cpu(const struct call *call)
{
    const struct sweep *sweep = call->arguments;
    if (sweep->direction == FORWARD)
        call->kernels->forward(&call->buffer[0], call->buffer[1].a, sweep->width);
    else
        call->kernels->backward(&call->buffer[0], call->buffer[1].a, sweep->width);
}

static const struct codelet codelet = {TASK_SWEEP_DIAGONAL, "sweep_diagonal", sizeof(struct sweep),
                                       sweep_diagonal_cpu};

void submit_sweep_diagonal(struct place place, struct sweep sweep, struct data *kk,
                           struct data *x_k)
{
    task_declare(place, &codelet, (double)kk->tile.rows * kk->tile.columns * sweep.width);
    task_access(place.job, kk, READ);
    task_access(place.job, x_k, READ_WRITE);
    task_submit(place.job, &sweep);
}
