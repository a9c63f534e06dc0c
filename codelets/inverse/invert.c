/* Takahashi's recurrence for Z = A^-1 at a node above the pruning line. Z22 is first gathered from
 * the parent. Then, for each block column [L11; L21] from the last to the first,
 *
 *     Y = L21 L11^-1,   Z21 = -Z22 Y,   Z11 = (L11 L11^T)^-1 - Y^T Z21.
 *
 * These are four codelets, which share the task type `invert`. tasks.h defines strips, `own` and
 * `y`. Below, the front has order n, and the block column has w columns and m rows. */
#include "codelets/inverse/tasks.h"

#include "base/index_map.h"
#include "kernels/cpu/invert.h"

enum { TILES = ENTRY_BUFFERS };

void select_entries(const struct call *call, const struct node *node, const struct tile *strip,
                    scalar *selected)
{
    const struct front_entries a = entries_in(call);
    const int64_t *start = a.start + node->first + strip->first_row;
    for (int32_t j = 0; j < strip->rows; j++)
        for (int64_t e = start[j]; e < start[j + 1]; e++)
            selected[e] = tile_column(strip, a.row[e])[j];
}

/* Gathers a strip's part of Z22. Buffers:
 *   R   the tree's maps
 *   W   the strip, of n columns, of which only the contribution-block columns are written
 *   R   those strips of the parent in which its rows land */
static void gather_cpu(const struct call *call)
{
    const struct node *node = call->arguments;
    const int32_t *maps = call->buffer[0].items;
    const struct tile *strip = &call->buffer[1];
    const struct tile cb =
        tile_block(strip, 0, node->columns, strip->rows, contribution_rows(node));
    for (int32_t s = 2; s < call->buffers; s++)
        gather_inverse(&call->buffer[s], maps + node->map, &cb);
}

static const struct node *node_at(struct task_attributes attributes, const struct inputs *inputs)
{
    return (const struct node *)inputs->nodes.tile.items + attributes.node;
}

void submit_invert_gather(struct task_attributes attributes, struct inputs *inputs,
                          struct tiles parent, struct data *strip)
{
    static const struct codelet codelet = {TASK_INVERT, sizeof(struct node), .cpu = gather_cpu};
    const struct node *node = node_at(attributes, inputs);
    const int32_t *map = (const int32_t *)inputs->maps.tile.items + node->map;
    task_declare(attributes, &codelet, (struct work){0, 2 * entries_of(strip), 1});
    task_access(attributes.job, &inputs->maps, READ);
    task_access(attributes.job, strip, WRITE);
    for (struct data *from = parent.data; from < parent.data + parent.count; from++)
        if (range_size(landing_in(map, tile_rows(&strip->tile), tile_rows(&from->tile))) > 0)
            task_access(attributes.job, from, READ);
    task_submit(attributes.job, node);
}

/* Computes Y. Buffers:
 *   W   y, w by m
 *   R   the tiles of the block column of L, together m by w */
static void panel_cpu(const struct call *call)
{
    invert_panel(call->kernels, call->buffer + 1, call->buffers - 1, call->buffer, call->scratch);
}

void submit_invert_panel(struct task_attributes attributes, struct tiles l, struct data *y)
{
    static const struct codelet codelet = {TASK_INVERT, 0, .cpu = panel_cpu};
    task_declare(attributes, &codelet,
                 (struct work){entries_of(y) * y->tile.rows, 2 * entries_of(y), 1});
    task_access(attributes.job, y, WRITE);
    access_tiles(attributes.job, l, READ);
    task_submit(attributes.job, &attributes);
}

/* Computes a strip's rows of Z21. Buffers:
 *   R   y, w by m
 *   RW  the strip, of n columns
 *   R   own, w by n
 *
 * The task does write to `own`. The tasks of one block column write disjoint columns of it, so they
 * declare it as read in order to run at the same time. */
static void below_cpu(const struct call *call)
{
    const struct tile *tile = call->buffer;
    invert_below(call->kernels, &tile[0], &tile[1], &tile[2], call->scratch);
}

void submit_invert_below(struct task_attributes attributes, struct data *y, struct data *strip,
                         struct data *own)
{
    static const struct codelet codelet = {TASK_INVERT, 0, .cpu = below_cpu};
    const double entries = (double)strip->tile.rows * (y->tile.columns - y->tile.rows);
    task_declare(attributes, &codelet, (struct work){2 * entries * y->tile.rows, entries, 1});
    task_access(attributes.job, y, READ);
    task_access(attributes.job, strip, READ_WRITE);
    task_access(attributes.job, own, READ);
    task_submit(attributes.job, &attributes);
}

struct arguments {
    struct node node;
    scalar *selected;
};

/* Computes Z11. Buffers:
 *   R   the entries of A (three buffers; see inputs.h)
 *   R   y, w by m
 *   RW  own, w by n */
static void diagonal_cpu(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    invert_diagonal(call->kernels, &call->buffer[TILES], &call->buffer[TILES + 1], call->scratch);
    select_entries(call, &arguments->node, &call->buffer[TILES + 1], arguments->selected);
}

void submit_invert_diagonal(struct task_attributes attributes, struct inputs *inputs,
                            struct data *y, struct data *own, scalar *selected)
{
    static const struct codelet codelet = {TASK_INVERT, sizeof(struct arguments),
                                           .cpu = diagonal_cpu};
    task_declare(attributes, &codelet,
                 (struct work){entries_of(y) * y->tile.rows, 2 * entries_of(y), 1});
    access_entries(attributes.job, inputs);
    task_access(attributes.job, y, READ);
    task_access(attributes.job, own, READ_WRITE);
    task_submit(attributes.job, &(struct arguments){*node_at(attributes, inputs), selected});
}
