/* Putting the entries of A, and contributions, into tiles. */
#include "base/index_map.h"
#include "kernels/device/steps.h"

void device_load(struct device *device, struct front_entries a, struct range columns, int32_t shift,
                 const struct tile *tiles, int32_t count)
{
    const struct entry_arrays entries = find_entries(device, a, columns);
    for (int32_t t = 0; t < count; t++) {
        const struct operand to = find_tile(device, &tiles[t]);
        const struct load_shape shape = {to.view,
                                         entries.start.offset,
                                         entries.row.offset,
                                         entries.value.offset,
                                         interval_of(columns),
                                         shift};
        launch(device, (struct launch){KERNEL_LOAD,
                                       PATCHES(to.view.rows, to.view.columns),
                                       &shape,
                                       {to.memory, entries.start.memory, entries.row.memory,
                                        entries.value.memory}});
    }
}

void scatter(struct device *device, struct operand from, const int32_t *map, const struct tile *to,
             int32_t landing)
{
    const struct range all = {from.view.first_column, from.view.first_column + from.view.columns};
    struct range rows = landing_in(map, operand_rows(from), tile_rows(to));
    struct range columns = landing_in(map, all, tile_columns(to));
    rows.first = max32(rows.first, columns.first);
    columns.end = min32(columns.end, rows.end);
    if (range_size(rows) <= 0 || range_size(columns) <= 0)
        return;
    const struct operand target = find_tile(device, to);
    const struct array indices = find_map(device, map, rows, columns);
    const struct assemble_shape shape = {from.view,         target.view,          indices.offset,
                                         interval_of(rows), interval_of(columns), landing};
    launch(device, (struct launch){KERNEL_ASSEMBLE,
                                   PATCHES(range_size(rows), range_size(columns)),
                                   &shape,
                                   {from.memory, target.memory, indices.memory}});
}

void device_assemble(struct device *device, const struct tile *from, const int32_t *map,
                     const struct tile *to)
{
    scatter(device, find_tile(device, from), map, to, LAND_ADD);
}
