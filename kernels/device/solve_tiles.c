/* The triangular solve on several tiles of a block column. A call of trsm takes about as long for
 * few rows as for many, since it goes through the columns in turn. So the tiles are stacked in the
 * workspace for one call, and copied back. */
#include "kernels/device/steps.h"

/* To = From, for two blocks of the same size below the diagonal of one front. */
static void copy_block(struct device *device, struct operand from, struct operand to)
{
    const struct view view = to.view;
    const struct assemble_shape shape = {from.view,
                                         view,
                                         0,
                                         interval_of(operand_rows(to)),
                                         {view.first_column, view.first_column + view.columns},
                                         LAND_OVERWRITE};
    launch(device, (struct launch){KERNEL_ASSEMBLE,
                                   PATCHES(view.rows, view.columns),
                                   &shape,
                                   {from.memory, to.memory}});
}

/* The part of the stack that stands for a tile. */
static struct operand rows_like(struct operand stack, const struct tile *tile)
{
    return operand_part(stack, tile->first_row - stack.view.first_row, 0, tile->rows,
                        tile->columns);
}

void device_solve_tiles(struct device *device, const struct tile *l, const struct tile *tiles,
                        int32_t count)
{
    const int32_t n = l->columns, rows = tile_rows(&tiles[count - 1]).end - tiles->first_row;
    const int32_t ld = (int32_t)round_up(rows, 16);
    const bool fits = sizeof(scalar) * ld * n <= workspace_bytes(device->piece);
    if (count == 1 || !fits || !device->driver->trsm ||
        !suits_library(device, (double)rows * n * n)) {
        for (int32_t t = 0; t < count; t++)
            device_solve(device, l, &tiles[t]);
        return;
    }
    const struct operand stack = {device->workspace,
                                  {0, rows, n, 1, ld, tiles->first_row, tiles->first_column}};
    for (int32_t t = 0; t < count; t++)
        copy_block(device, find_tile(device, &tiles[t]), rows_like(stack, &tiles[t]));
    QUEUE(device, trsm, find_tile(device, l), true, stack);
    for (int32_t t = 0; t < count; t++)
        copy_block(device, rows_like(stack, &tiles[t]), find_tile(device, &tiles[t]));
}
