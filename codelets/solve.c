/* solve. Buffers: the diagonal tile (R), a tile below it (RW), scratch. */
#include "codelets/cholesky.h"

#include "codelets/extended.h"

struct arguments {
    struct sum *sum;
};

static void solve_cpu(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    if (finish_sum(call, arguments->sum, &call->buffer[1]))
        call->kernels->solve(&call->buffer[0], &call->buffer[1], call->buffer[2].a);
}

static const struct codelet codelet = {TASK_SOLVE, "solve", sizeof(struct arguments), solve_cpu};

void submit_solve(struct place place, struct inputs *inputs, struct data *kk, struct data *ik)
{
    task_declare(place, &codelet, (double)ik->tile.rows * ik->tile.columns * ik->tile.columns);
    task_access(place.job, kk, READ);
    task_access(place.job, ik, READ_WRITE);
    task_access(place.job, &inputs->scratch, SCRATCH);
    task_submit(place.job, &(struct arguments){ik->attachment});
}
