/* The task `solve` computes L(i,k) = A(i,k) L(k,k)^-T.
 *
 * Buffers:
 *   R   the diagonal tile L(k,k), n by n
 *   RW  one or more adjacent tiles A(i,k), of n columns, which become L(i,k) */
#include "codelets/cholesky/tasks.h"

#include "codelets/extended.h"

struct arguments {
    struct sum *sum; /* the extended sums of the only tile, to be rounded first; or null */
};

static void solve_cpu(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    for (int32_t t = 1; t < call->buffers; t++)
        if (finish_sum(call, arguments->sum, &call->buffer[t]))
            call->kernels->solve(&call->buffer[0], &call->buffer[t], call->negligible,
                                 call->scratch);
}

static void solve_device(const struct call *call)
{
    device_solve_tiles(call->device, &call->buffer[0], &call->buffer[1], call->buffers - 1);
}

static const struct codelet codelet = {.type = TASK_SOLVE,
                                       .argument_bytes = sizeof(struct arguments),
                                       .cpu = solve_cpu,
                                       .device = solve_device};

void submit_solve(struct task_attributes attributes, struct data *kk, struct tiles ik)
{
    struct work work = solve_work(ik.data);
    for (int32_t t = 1; t < ik.count; t++) {
        work.flops += solve_work(&ik.data[t]).flops;
        work.entries += 2 * entries_of(&ik.data[t]);
    }
    task_declare(attributes, &codelet, work);
    task_access(attributes.job, kk, READ);
    access_tiles(attributes.job, ik, READ_WRITE);
    task_submit(attributes.job, &(struct arguments){ik.data->attachment});
}
