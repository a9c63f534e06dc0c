/* The steps of LDL^T that follow the choice of pivots. */
#include "kernels/device/task.h"

/* Where several sources hold an entry, the last to be gathered wins. */
static void gather(struct device *device, const struct tile *from, const int32_t *permutation,
                   struct range columns, bool symmetric, const struct tile *to)
{
    if (range_size(columns) <= 0 || from->rows == 0 || from->columns == 0)
        return;
    const struct operand source = find_tile(device, from);
    const struct operand target = find_tile(device, to);
    const struct array order =
        FIND(device, permutation, columns.first, symmetric ? to->rows : columns.end);
    const struct gather_shape shape = {source.view, target.view, order.offset, interval_of(columns),
                                       symmetric};
    launch(device, (struct launch){KERNEL_GATHER,
                                   PATCHES(to->rows, range_size(columns)),
                                   &shape,
                                   {source.memory, target.memory, order.memory}});
}

void device_gather_columns(struct device *device, const struct tile *from, int32_t count,
                           const int32_t *permutation, struct range columns, const struct tile *to)
{
    if (count > 1)
        gather(device, from, permutation, columns, false, to);
    gather(device, &from[count - 1], permutation, columns, false, to);
}

void device_gather_triangle(struct device *device, const struct tile *from, int32_t count,
                            const int32_t *permutation, int32_t first, const struct tile *to)
{
    for (int32_t t = 0; t < count; t++)
        gather(device, &from[t], permutation, (struct range){first, to->columns}, true, to);
}

void device_apply_pivots(struct device *device, const struct tile *a11, const scalar *d,
                         int32_t columns, const struct tile *b, real small, real *largest)
{
    const struct tile leading = tile_block(b, 0, 0, b->rows, columns);
    device_solve(device, a11, &leading);
    const struct operand solved = find_tile(device, &leading);
    const struct array pivots = FIND(device, d, 0, 2 * (int64_t)columns);
    const struct array verdict = FIND(device, largest, 0, columns);
    const struct divide_shape shape = {solved.view, pivots.offset, verdict.offset, small,
                                       device->negligible};
    launch(device, (struct launch){KERNEL_DIVIDE,
                                   {columns, 1},
                                   &shape,
                                   {solved.memory, pivots.memory, verdict.memory}});
}

void device_update_leftovers(struct device *device, const struct tile *a11, const scalar *d,
                             int32_t columns, const struct tile *b)
{
    if (columns == a11->columns)
        return;
    const struct tile l = tile_block(b, 0, 0, b->rows, columns);
    const struct span leftovers = {a11, {a11->first_row + columns, tile_rows(a11).end}};
    device_update(device, &(struct update){.a = tile_span(&l), .b = leftovers, .d = d, .c = b});
}
