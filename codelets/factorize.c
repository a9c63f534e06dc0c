/* factorize. Buffers: the entries of A (R), the diagonal tile (RW), scratch. */
#include "codelets/cholesky.h"

#include "codelets/extended.h"

enum { TILE = ENTRY_BUFFERS, KERNEL };

struct arguments {
    int32_t column;
    double least;
    struct sum *sum;
};

bool factorize_checked(const struct call *call, const struct tile *a, int32_t column, double least,
                       double *scratch)
{
    const int64_t *start = call->buffer[ENTRY_STARTS].items;
    const double *value = call->buffer[ENTRY_VALUES].a;
    int32_t done = call->kernels->factorize(a, scratch);
    for (int32_t j = 0; j < done; j++) {
        const double root = tile_column(a, j)[j];
        if (root * root < least * value[start[column + j]])
            done = j;
    }
    if (done < a->columns)
        job_fail_at(call->job, SPICA_ERROR_NOT_DEFINITE, column + done);
    return done == a->columns;
}

static void factorize_cpu(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    if (finish_sum(call, arguments->sum, &call->buffer[TILE]))
        factorize_checked(call, &call->buffer[TILE], arguments->column, arguments->least,
                          call->buffer[KERNEL].a);
}

static const struct codelet codelet = {TASK_FACTORIZE, "factorize", sizeof(struct arguments),
                                       factorize_cpu};

void submit_factorize(struct place place, struct inputs *inputs, int32_t column, double least,
                      struct data *kk)
{
    task_declare(place, &codelet, trapezoid_flops(kk->tile.rows, kk->tile.columns));
    access_entries(place.job, inputs);
    task_access(place.job, kk, READ_WRITE);
    task_access(place.job, &inputs->scratch, SCRATCH);
    task_submit(place.job, &(struct arguments){column, least, kk->attachment});
}
