/* invert, above the pruning line: four steps, which count as one type of task. */
#include "codelets/inverse/tasks.h"

#include "base/index_map.h"
#include "kernels/cpu/invert.h"

enum { TILES = ENTRY_BUFFERS };

void select_entries(const struct call *call, const struct node *node, const struct tile *strip,
                    double *selected)
{
    const struct front_entries a = entries_in(call);
    const int64_t *start = a.start + node->first + strip->first_row;
    for (int32_t j = 0; j < strip->rows; j++)
        for (int64_t e = start[j]; e < start[j + 1]; e++)
            selected[e] = tile_column(strip, a.row[e])[j];
}

/* Buffers: the maps (R), the strip (W), the parent's strips (R). */
static void gather_cpu(const struct call *call)
{
    const struct node *node = call->arguments;
    const int32_t *maps = call->buffer[0].items;
    const struct tile *strip = &call->buffer[1];
    const struct tile outer = tile_block(strip, 0, node->columns, strip->rows, outer_rows(node));
    for (int32_t s = 2; s < call->buffers; s++)
        gather_inverse(&call->buffer[s], maps + node->map, &outer);
}

static const struct node *node_at(struct place place, const struct inputs *inputs)
{
    return (const struct node *)inputs->nodes.tile.items + place.node;
}

void submit_invert_gather(struct place place, struct inputs *inputs, struct tiles parent,
                          struct data *strip)
{
    static const struct codelet codelet = {TASK_INVERT, sizeof(struct node), .cpu = gather_cpu};
    const struct node *node = node_at(place, inputs);
    const int32_t *map = (const int32_t *)inputs->maps.tile.items + node->map;
    task_declare(place, &codelet, (struct work){0, 2 * entries_of(strip), 1});
    task_access(place.job, &inputs->maps, READ);
    task_access(place.job, strip, WRITE);
    for (struct data *from = parent.data; from < parent.data + parent.count; from++)
        if (range_size(landing_in(map, tile_rows(&strip->tile), tile_rows(&from->tile))) > 0)
            task_access(place.job, from, READ);
    task_submit(place.job, node);
}

/* Buffers: y (W), the block column of L (R). */
static void panel_cpu(const struct call *call)
{
    invert_panel(call->kernels, call->buffer + 1, call->buffers - 1, call->buffer, call->scratch);
}

void submit_invert_panel(struct place place, struct tiles l, struct data *y)
{
    static const struct codelet codelet = {TASK_INVERT, 0, .cpu = panel_cpu};
    task_declare(place, &codelet,
                 (struct work){entries_of(y) * y->tile.rows, 2 * entries_of(y), 1});
    task_access(place.job, y, WRITE);
    access_tiles(place.job, l, READ);
    task_submit(place.job, &place);
}

/* Buffers: y (R), the strip (RW), and the block column's own strip. Each task writes other columns
 * of that one, so they share it as readers. */
static void below_cpu(const struct call *call)
{
    const struct tile *tile = call->buffer;
    invert_below(call->kernels, &tile[0], &tile[1], &tile[2], call->scratch);
}

void submit_invert_below(struct place place, struct data *y, struct data *strip, struct data *own)
{
    static const struct codelet codelet = {TASK_INVERT, 0, .cpu = below_cpu};
    const double entries = (double)strip->tile.rows * (y->tile.columns - y->tile.rows);
    task_declare(place, &codelet, (struct work){2 * entries * y->tile.rows, entries, 1});
    task_access(place.job, y, READ);
    task_access(place.job, strip, READ_WRITE);
    task_access(place.job, own, READ);
    task_submit(place.job, &place);
}

struct arguments {
    struct node node;
    double *selected;
};

/* Buffers: the entries of A (R), y (R), the block column's own strip (RW). */
static void diagonal_cpu(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    invert_diagonal(call->kernels, &call->buffer[TILES], &call->buffer[TILES + 1], call->scratch);
    select_entries(call, &arguments->node, &call->buffer[TILES + 1], arguments->selected);
}

void submit_invert_diagonal(struct place place, struct inputs *inputs, struct data *y,
                            struct data *own, double *selected)
{
    static const struct codelet codelet = {TASK_INVERT, sizeof(struct arguments),
                                           .cpu = diagonal_cpu};
    task_declare(place, &codelet,
                 (struct work){entries_of(y) * y->tile.rows, 2 * entries_of(y), 1});
    access_entries(place.job, inputs);
    task_access(place.job, y, READ);
    task_access(place.job, own, READ_WRITE);
    task_submit(place.job, &(struct arguments){*node_at(place, inputs), selected});
}
