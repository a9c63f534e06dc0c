/* The task `residual` measures some solutions where they lie, after adding a correction to them if
 * there is one:
 *
 *     x = old + r in the chosen vectors, and x = old in the others;    r = b - A x.
 *
 * Buffers, where vectors are n by their number and in the caller's order:
 *   R        A by columns, the order and the row lists (five buffers; see inputs.h)
 *   R        b
 *   R / W    x, without a correction / with one
 *   W / RW   r, likewise
 *   W        for each vector, the norms of each NORM_ROWS rows
 *   scratch  two vectors
 *   R        old; absent without a correction */
#include "codelets/solve/tasks.h"

#include "kernels/cpu/rows.h"

enum { STARTS, VARIABLES, VALUES, ORDER, LISTS, B, X, R, NORMS, SPARE, OLD };

static struct symmetric matrix_in(const struct call *call)
{
    const struct tile *buffer = call->buffer;
    return (struct symmetric){buffer[X].rows, buffer[STARTS].items, buffer[VARIABLES].items,
                              buffer[VALUES].items};
}

/* Like A, the vectors of refinement are in double precision whatever the factor's entries are. */
static double *vector_in(const struct call *call, int buffer, int64_t c)
{
    return (double *)call->buffer[buffer].items + c * call->buffer[buffer].ld;
}

/* Corrects vector c, and returns the norm of its correction. */
static double correct(const struct call *call, int32_t c)
{
    const bool is_chosen = *(const uint32_t *)call->arguments >> c & 1;
    const double *old = vector_in(call, OLD, c), *r = vector_in(call, R, c);
    double *x = vector_in(call, X, c);
    double step = 0;
    for (int32_t i = 0; i < call->buffer[X].rows; i++) {
        x[i] = is_chosen ? old[i] + r[i] : old[i];
        step = max_real(step, fabs(r[i]));
    }
    return step;
}

static void residual_cpu(const struct call *call)
{
    const struct tile *buffer = call->buffer;
    const struct symmetric a = matrix_in(call);
    const int32_t groups = pieces(a.n, NORM_ROWS);
    double *terms = buffer[SPARE].items;
    for (int32_t c = 0; c < buffer[X].columns; c++) {
        const double step = call->buffers > OLD ? correct(call, c) : 0;
        const double *b = vector_in(call, B, c), *x = vector_in(call, X, c);
        double *r = memcpy(vector_in(call, R, c), b, a.n * sizeof *r);
        call->kernels->residual(&a, x, r, terms, terms + a.n);
        struct norms *norms = (struct norms *)buffer[NORMS].items + (int64_t)c * groups;
        memset(norms, 0, groups * sizeof *norms);
        norms[0] = norms_of(a.n, b, x, r, terms);
        norms[0].step = step;
    }
}

static void residual_device(const struct call *call)
{
    const struct tile *buffer = call->buffer;
    const bool corrects = call->buffers > OLD;
    if (corrects)
        device_correct(call->device, &buffer[OLD], &buffer[R], *(const uint32_t *)call->arguments,
                       &buffer[X]);
    device_residual(call->device,
                    &(struct listed_residual){matrix_in(call), buffer[ORDER].items,
                                              buffer[LISTS].items, buffer[B], buffer[X], buffer[R],
                                              corrects, buffer[NORMS].items});
}

static const struct codelet codelet = {.type = TASK_RESIDUAL,
                                       .argument_bytes = sizeof(uint32_t),
                                       .cpu = residual_cpu,
                                       .device = residual_device};

void submit_residual(struct task_attributes attributes, struct inputs *inputs,
                     const struct measured_vectors *vectors)
{
    const double entries = (double)inputs->values.bytes / sizeof(double) * vectors->x->tile.columns;
    struct data *matrix[] = {&inputs->starts, &inputs->variables, &inputs->values, &inputs->order,
                             &inputs->row_lists};
    task_declare(attributes, &codelet,
                 (struct work){20 * entries, 4 * entries + 4 * entries_of(vectors->x), 1});
    for (int i = 0; i < COUNT_OF(matrix); i++)
        task_access(attributes.job, matrix[i], READ);
    task_access(attributes.job, vectors->b, READ);
    task_access(attributes.job, vectors->x, vectors->old ? WRITE : READ);
    task_access(attributes.job, vectors->r, vectors->old ? READ_WRITE : WRITE);
    task_access(attributes.job, vectors->norms, WRITE);
    task_access(attributes.job, vectors->spare, SCRATCH);
    if (vectors->old)
        task_access(attributes.job, vectors->old, READ);
    task_submit(attributes.job, &vectors->chosen);
}
