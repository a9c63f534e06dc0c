/* sweep_update. Buffers: a tile (R), the segment it multiplies (R), the one it updates (RW).
 * These updates do not commute, so a solution never depends on the schedule. */
#include "codelets/sweep.h"

static void sweep_update_cpu(const struct call *call)
{
    const struct sweep *sweep = call->arguments;
    const struct tile *tile = call->buffer;
    if (sweep->direction == FORWARD)
        call->kernels->forward_update(&tile[0], tile[1].a, tile[2].a, sweep->width);
    else
        call->kernels->backward_update(&tile[0], tile[1].a, tile[2].a, sweep->width);
}

static const struct codelet codelet = {TASK_SWEEP_UPDATE, "sweep_update", sizeof(struct sweep),
                                       sweep_update_cpu};

void submit_sweep_update(struct place place, struct sweep sweep, struct data *ik, struct data *x_k,
                         struct data *x_i)
{
    task_declare(place, &codelet, 2.0 * ik->tile.rows * ik->tile.columns * sweep.width);
    task_access(place.job, ik, READ);
    task_access(place.job, sweep.direction == FORWARD ? x_k : x_i, READ);
    task_access(place.job, sweep.direction == FORWARD ? x_i : x_k, READ_WRITE);
    task_submit(place.job, &sweep);
}
