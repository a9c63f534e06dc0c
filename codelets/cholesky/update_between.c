/* The task `update_between` updates tiles of an ancestor's front C by a node's L:
 * C(map[i], map[j]) -= (A B^T)(i, j) for i >= j, where A and B are rows of that L.
 *
 * Buffers:
 *   R             the tree's maps
 *   commuting RW  `targets` tiles of the ancestor
 *   R             for each of the node's `panels` block columns, the `a_tiles` tiles that hold
 *                 the rows of A, and then the `b_tiles` tiles that hold those of B */
#include "codelets/cholesky/tasks.h"

#include "codelets/extended.h"

enum { MAPS, TARGETS };

struct arguments {
    struct range a_rows, b_rows;
    int32_t targets, panels, a_tiles, b_tiles;
    bool is_wide;     /* the targets are of several block columns */
    int64_t map;      /* the offset of the index map among the tree's maps */
    struct sum *sums; /* the extended sums of the first target tile, or null */
};

/* The update by the task's block column number `panel`. */
static struct update update_by(const struct call *call, int32_t panel)
{
    const struct arguments *arguments = call->arguments;
    const int32_t *maps = call->buffer[MAPS].items;
    const struct tile *c = call->buffer + TARGETS;
    const struct tile *a =
        c + arguments->targets + panel * (arguments->a_tiles + arguments->b_tiles);
    return (struct update){.a = {a, arguments->a_rows},
                           .b = {a + arguments->a_tiles, arguments->b_rows},
                           .c = c,
                           .map = maps + arguments->map};
}

/* The part of an update that lands in one tile. Its rows may be empty. */
static struct update part_for(struct update update, const struct tile *c)
{
    update.c = c;
    update.b.rows = landing_in(update.map, update.b.rows, tile_columns(c));
    update.a.rows = landing_in(update.map, update.a.rows, tile_rows(c));
    if (range_size(update.b.rows) <= 0 || range_size(update.a.rows) <= 0)
        return (struct update){0};
    while (update.a.rows.first >= tile_rows(update.a.tile).end)
        update.a.tile++;
    while (update.b.rows.first >= tile_rows(update.b.tile).end)
        update.b.tile++;
    return update;
}

/* The CPU's kernel takes one block column at a time. */
static void update_between_cpu(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    for (int32_t p = 0; p < arguments->panels; p++) {
        const struct update update = update_by(call, p);
        if (!arguments->is_wide)
            update_summed(call, arguments->sums, &update, arguments->targets);
        for (int32_t t = 0; arguments->is_wide && t < arguments->targets; t++) {
            const struct update part = part_for(update, update.c + t);
            if (part.c)
                call->kernels->update(&part, call->scratch);
        }
    }
}

static void update_between_device(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    struct factors terms[DEEPEST_OPERAND];
    for (int32_t p = 0; p < arguments->panels; p++) {
        const struct update update = update_by(call, p);
        terms[p] = (struct factors){update.a, update.b};
    }
    const struct target_tiles to = {call->buffer + TARGETS, arguments->targets,
                                    update_by(call, 0).map};
    device_update_tiles(call->device, terms, arguments->panels, to);
}

static const struct codelet codelet = {.type = TASK_UPDATE_BETWEEN,
                                       .argument_bytes = sizeof(struct arguments),
                                       .cpu = update_between_cpu,
                                       .device = update_between_device};

static struct work work_of(const struct operand *a, const struct operand *b, int32_t targets)
{
    struct work all = {0};
    for (int32_t p = 0; p < a->panels; p++) {
        const struct work one =
            update_work(a->rows, b->rows, a->tiles[p].data->tile.columns, targets);
        all =
            (struct work){all.flops + one.flops, all.entries + one.entries, all.steps + one.steps};
    }
    return all;
}

void submit_update_between(struct task_attributes attributes, struct inputs *inputs,
                           struct operand a, struct operand b, int64_t map, struct targets targets)
{
    task_declare(attributes, &codelet, work_of(&a, &b, targets.count));
    task_access(attributes.job, &inputs->maps, READ);
    for (int32_t t = 0; t < targets.count; t++)
        task_access(attributes.job, targets.data[t], COMMUTE);
    for (int32_t p = 0; p < a.panels; p++) {
        access_tiles(attributes.job, a.tiles[p], READ);
        access_tiles(attributes.job, b.tiles[p], READ);
    }
    task_submit(attributes.job, &(struct arguments){a.rows, b.rows, targets.count, a.panels,
                                                    a.tiles->count, b.tiles->count, targets.is_wide,
                                                    map, targets.data[0]->attachment});
}
