/* Moves the rows of a solve's vectors through index maps, and divides them by D. */
#include "kernels/device/task.h"

/* A segment, with a row for each of its rows of the front. */
static struct operand find_segment(struct device *device, const struct tile *segment)
{
    struct operand rows = find_tile(device, segment);
    rows.view = view_transposed(rows.view);
    rows.view.first_row = segment->first_column;
    return rows;
}

static int32_t groups_for(struct view view)
{
    return (int32_t)(((int64_t)view.rows * view.columns + THREADS - 1) / THREADS);
}

static void act(struct device *device, enum row_action action, struct operand own,
                const int32_t *map, int32_t shift, struct operand other)
{
    static const int32_t actions[] = {[ADD_TO_OTHER] = ROWS_ADD_TO,
                                      [COPY_TO_OTHER] = ROWS_COPY_TO,
                                      [COPY_FROM_OTHER] = ROWS_COPY_FROM};
    const struct array indices = FIND(device, map, 0, own.view.rows);
    const struct rows_shape shape = {own.view, other.view, indices.offset, shift, actions[action]};
    launch(device, (struct launch){KERNEL_ROWS,
                                   {groups_for(own.view), other.view.rows > 0},
                                   &shape,
                                   {own.memory, other.memory, indices.memory}});
}

void device_exchange_rows(struct device *device, enum row_action action, const struct tile *own,
                          const int32_t *map, int32_t shift, const struct tile *other)
{
    act(device, action, find_segment(device, own), map, shift, find_segment(device, other));
}

void device_move_rows(struct device *device, enum row_action action, const struct tile *own,
                      const int32_t *map, const struct tile *vectors)
{
    act(device, action, find_segment(device, own), map, 0, find_tile(device, vectors));
}

void device_divide_rows(struct device *device, const scalar *d, int32_t count, const struct tile *x)
{
    const struct operand rows = operand_part(find_segment(device, x), 0, 0, count, x->rows);
    const struct array pivots = FIND(device, d, 0, 2 * (int64_t)count);
    const struct diagonal_shape shape = {rows.view, pivots.offset};
    launch(device,
           (struct launch){
               KERNEL_DIAGONAL, {groups_for(rows.view), 1}, &shape, {rows.memory, pivots.memory}});
}
