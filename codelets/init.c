/* The task `init` sets tiles of a front to the entries of A that lie in them, and to zero
 * elsewhere.
 *
 * Buffers:
 *   R   the entries of A (three buffers; see inputs.h)
 *   W   one or more adjacent tiles of a block column */
#include "codelets/shared.h"

#include <string.h>

struct arguments {
    struct range columns;
    int32_t shift;
};

void load_entries(struct front_entries a, struct range columns, int32_t shift,
                  const struct tile *tiles, int32_t count)
{
    for (int32_t t = 0; t < count; t++)
        memset(tiles[t].a, 0, sizeof(scalar) * tiles[t].ld * tiles[t].columns);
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

static void init_cpu(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    load_entries(entries_in(call), arguments->columns, arguments->shift,
                 call->buffer + ENTRY_BUFFERS, call->buffers - ENTRY_BUFFERS);
}

static void init_device(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    device_load(call->device, entries_in(call), arguments->columns, arguments->shift,
                call->buffer + ENTRY_BUFFERS, call->buffers - ENTRY_BUFFERS);
}

static const struct codelet codelet = {.type = TASK_INIT,
                                       .argument_bytes = sizeof(struct arguments),
                                       .cpu = init_cpu,
                                       .device = init_device};

void submit_init(struct task_attributes attributes, struct inputs *inputs, struct range columns,
                 int32_t shift, struct tiles tiles)
{
    task_declare(attributes, &codelet, (struct work){0, entries_of_all(tiles), tiles.count});
    access_entries(attributes.job, inputs);
    access_tiles(attributes.job, tiles, WRITE);
    task_submit(attributes.job, &(struct arguments){columns, shift});
}
