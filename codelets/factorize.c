/* factorize. Buffers: the diagonal tile (RW), scratch. */
#include "codelets/cholesky.h"

static void factorize_cpu(const struct call *call)
{
    const int32_t *column = call->arguments;
    const struct tile *kk = &call->buffer[0];
    const int32_t done = call->kernels->factorize(kk, call->buffer[1].a);
    if (done < kk->columns)
        job_fail_at(call->job, SPICA_ERROR_NOT_DEFINITE, *column + done);
}

static const struct codelet codelet = {TASK_FACTORIZE, "factorize", sizeof(int32_t), factorize_cpu};

void submit_factorize(struct place place, struct inputs *inputs, int32_t column, struct data *kk)
{
    task_declare(place, &codelet, trapezoid_flops(kk->tile.rows, kk->tile.columns));
    task_access(place.job, kk, READ_WRITE);
    task_access(place.job, &inputs->scratch, SCRATCH);
    task_submit(place.job, &column);
}
