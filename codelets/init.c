/* init. Buffers: the entries of A (R), the tiles of a block column (W). */
#include "codelets/shared.h"

#include <string.h>

struct arguments {
    struct range columns;
    int32_t shift;
};

void load_entries(const struct tile *entries, struct range columns, int32_t shift,
                  const struct tile *tiles, int32_t count)
{
    const int64_t *start = entries[ENTRY_STARTS].items;
    const int32_t *front_row = entries[ENTRY_ROWS].items;
    const double *value = entries[ENTRY_VALUES].a;
    for (int32_t t = 0; t < count; t++)
        memset(tiles[t].a, 0, sizeof(double) * tiles[t].ld * tiles[t].columns);
    const struct range own = {shift, shift + range_size(columns)};
    const struct range held = range_overlap(own, tile_columns(tiles));
    for (int32_t j = held.first; j < held.end; j++) {
        const int32_t column = columns.first + j - shift;
        const struct tile *tile = tiles;
        for (int64_t e = start[column]; e < start[column + 1]; e++) {
            const int32_t i = front_row[e] + shift;
            while (i >= tile_rows(tile).end)
                tile++;
            tile_column(tile, j - tile->first_column)[i - tile->first_row] = value[e];
        }
    }
}

static void init_cpu(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    load_entries(call->buffer, arguments->columns, arguments->shift, call->buffer + ENTRY_BUFFERS,
                 call->buffers - ENTRY_BUFFERS);
}

static const struct codelet codelet = {TASK_INIT, "init", sizeof(struct arguments), init_cpu};

void submit_init(struct place place, struct inputs *inputs, struct range columns, int32_t shift,
                 struct tiles tiles)
{
    task_declare(place, &codelet, 0);
    access_entries(place.job, inputs);
    access_tiles(place.job, tiles, WRITE);
    task_submit(place.job, &(struct arguments){columns, shift});
}
