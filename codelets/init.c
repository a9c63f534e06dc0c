/* The task `init` sets tiles of a front to the entries of A that lie in them, and to zero
 * elsewhere.
 *
 * Buffers:
 *   R   the entries of A (three buffers; see inputs.h); absent if the task only zeroes
 *   W   one or more adjacent tiles of a block column */
#include "codelets/shared.h"

#include <string.h>

struct arguments {
    struct range columns;
    int32_t shift;
    int64_t first_entry; /* see access_entry_slice() */
};

void load_entries(struct front_entries a, struct range columns, int32_t shift,
                  const struct tile *tiles, int32_t count)
{
    for (int32_t t = 0; t < count; t++)
        memset(tiles[t].a, 0, sizeof(scalar) * tiles[t].ld * tiles[t].columns);
    if (!a.start) /* the task only zeroes */
        return;
    const struct range own = {shift, shift + range_size(columns)};
    const struct range held = range_overlap(own, tile_columns(tiles));
    const struct range rows = {tiles->first_row, tile_rows(&tiles[count - 1]).end};
    for (int32_t j = held.first; j < held.end; j++) {
        const int32_t column = columns.first + j - shift;
        const struct tile *tile = tiles;
        for (int64_t e = a.start[column]; e < a.start[column + 1]; e++) {
            const int32_t i = a.row[e] + shift;
            if (i < rows.first || i >= rows.end)
                continue;
            while (i >= tile_rows(tile).end)
                tile++;
            tile_column(tile, j - tile->first_column)[i - tile->first_row] = a.value[e];
        }
    }
}

static void init(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    const int32_t first = range_size(arguments->columns) > 0 ? ENTRY_BUFFERS : 0;
    const struct front_entries a =
        first > 0 ? entry_slice_in(call, arguments->first_entry) : (struct front_entries){0};
    const struct tile *tiles = call->buffer + first;
    if (call->device)
        device_load(call->device, a, arguments->columns, arguments->shift, tiles,
                    call->buffers - first);
    else
        load_entries(a, arguments->columns, arguments->shift, tiles, call->buffers - first);
}

static const struct codelet codelet = {
    .type = TASK_INIT, .argument_bytes = sizeof(struct arguments), .cpu = init, .device = init};

void submit_init_from(struct task_attributes attributes, struct inputs *inputs, struct data *values,
                      struct range columns, int32_t shift, struct tiles tiles)
{
    task_declare(attributes, &codelet, (struct work){0, entries_of_all(tiles), tiles.count});
    const int64_t first =
        range_size(columns) > 0 ? access_entry_slice(attributes.job, inputs, values) : 0;
    access_tiles(attributes.job, tiles, WRITE);
    task_submit(attributes.job, &(struct arguments){columns, shift, first});
}
