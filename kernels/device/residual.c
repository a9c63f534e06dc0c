/* The correction and the residual of iterative refinement, on whole vectors without padding. */
#include "kernels/device/task.h"

_Static_assert(NORM_ROWS == THREADS, "each group writes the norms of its rows");

static struct array find_vectors(struct device *device, const struct tile *vectors)
{
    return FIND(device, vectors->a, 0, (int64_t)vectors->rows * vectors->columns);
}

void device_correct(struct device *device, const struct tile *old, const struct tile *correction,
                    uint32_t chosen, const struct tile *x)
{
    const struct array in_old = find_vectors(device, old), in_x = find_vectors(device, x);
    const struct array in_correction = find_vectors(device, correction);
    const struct correct_shape shape = {in_old.offset, in_correction.offset, in_x.offset, x->rows,
                                        (int32_t)chosen};
    launch(device, (struct launch){KERNEL_CORRECT,
                                   {pieces(x->rows, THREADS), x->columns},
                                   &shape,
                                   {in_old.memory, in_correction.memory, in_x.memory}});
}

void device_residual(struct device *device, const struct listed_residual *residual)
{
    const struct symmetric *a = &residual->a;
    const int64_t slots = a->start[a->n];
    const int32_t groups = pieces(a->n, THREADS), count = residual->x.columns;
    const int64_t norms =
        (int64_t)groups * count * (int64_t)(sizeof(struct norms) / sizeof(double));
    const struct array in[] = {FIND(device, a->start, 0, a->n + 1),
                               FIND(device, a->row, 0, slots),
                               FIND(device, a->value, 0, slots),
                               FIND(device, residual->order, 0, a->n),
                               FIND(device, residual->lists, 0, row_lists_size(a)),
                               find_vectors(device, &residual->b),
                               find_vectors(device, &residual->x),
                               find_vectors(device, &residual->r),
                               find_array(device, residual->norms, sizeof(double), 0, norms)};
    const struct residual_shape shape = {
        in[0].offset, in[1].offset, in[2].offset, in[3].offset, in[4].offset,          in[5].offset,
        in[6].offset, in[7].offset, in[8].offset, a->n,         residual->is_corrected};
    struct launch rows = {KERNEL_RESIDUAL, {groups, count}, &shape, {0}};
    for (int i = 0; i < COUNT_OF(in); i++)
        rows.arrays[i] = in[i].memory;
    launch(device, rows);
}
