/* The task `solve` computes L(i,k) = A(i,k) L(k,k)^-T.
 *
 * Buffers:
 *   R   the diagonal tile L(k,k), n by n
 *   RW  the tile A(i,k), m by n, which becomes L(i,k) */
#include "codelets/cholesky/tasks.h"

#include "codelets/extended.h"

struct arguments {
    struct sum *sum; /* the extended sums of A(i,k), to be rounded first; or null */
};

static void solve_cpu(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    if (finish_sum(call, arguments->sum, &call->buffer[1]))
        call->kernels->solve(&call->buffer[0], &call->buffer[1], call->negligible, call->scratch);
}

static void solve_device(const struct call *call)
{
    device_solve(call->device, &call->buffer[0], &call->buffer[1]);
}

static const struct codelet codelet = {.type = TASK_SOLVE,
                                       .argument_bytes = sizeof(struct arguments),
                                       .cpu = solve_cpu,
                                       .device = solve_device};

void submit_solve(struct task_attributes attributes, struct data *kk, struct data *ik)
{
    task_declare(attributes, &codelet, solve_work(ik));
    task_access(attributes.job, kk, READ);
    task_access(attributes.job, ik, READ_WRITE);
    task_submit(attributes.job, &(struct arguments){ik->attachment});
}
