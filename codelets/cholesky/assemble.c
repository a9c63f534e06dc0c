/* The task `assemble` adds the contribution blocks C of a subtree's roots into tiles of
 * an ancestor: A(map[i], map[j]) += C(i, j), for the i >= j that land in the given tiles. Each link
 * (base/node.h) names one root and its map.
 *
 * Buffers:
 *   R             the tree's nodes, links and maps (three buffers; see inputs.h)
 *   R             the subtree's output buffer: a packed triangle for each root
 *   commuting RW  one or more tiles of the ancestor; of one block column, if they have extended
 *                 sums */
#include "codelets/cholesky/tasks.h"

#include "codelets/extended.h"

enum { NODES, LINKS, MAPS, OUTPUT, TARGETS };

struct arguments {
    struct range links;
    struct sum *sums; /* the extended sums of the first target tile, or null */
};

static void assemble(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    const struct range *range = &arguments->links;
    const struct node *nodes = call->buffer[NODES].items;
    const struct link *links = call->buffer[LINKS].items;
    const int32_t *maps = call->buffer[MAPS].items;
    for (const struct link *link = links + range->first; link < links + range->end; link++) {
        const struct tile whole = contribution_of(&nodes[link->source], call->buffer[OUTPUT].a);
        const struct tile part = packed_from(&whole, link->columns.first);
        const struct target_tiles to = {call->buffer + TARGETS, call->buffers - TARGETS,
                                        maps + link->map};
        if (call->device)
            device_assemble_tiles(call->device, &part, to);
        for (int32_t t = 0; !call->device && t < to.count; t++)
            assemble_summed(call, arguments->sums, &part, to.map, &to.tile[t]);
    }
}

static const struct codelet codelet = {.type = TASK_ASSEMBLE,
                                       .argument_bytes = sizeof(struct arguments),
                                       .cpu = assemble,
                                       .device = assemble};

static struct work work_of(const struct inputs *inputs, struct range range, struct targets targets)
{
    const struct node *nodes = inputs->nodes.tile.items;
    const struct link *links = inputs->links.tile.items;
    const int32_t *maps = inputs->maps.tile.items;
    struct work work = {0};
    for (const struct link *link = links + range.first; link < links + range.end; link++) {
        const struct range rows = {link->columns.first, nodes[link->source].rows};
        for (int32_t t = 0; t < targets.count; t++) {
            const struct tile *tile = &targets.data[t]->tile;
            const struct range down = landing_in(maps + link->map, rows, tile_rows(tile));
            const struct range across =
                landing_in(maps + link->map, link->columns, tile_columns(tile));
            const double entries = update_flops(down, across, 1) / 2;
            work.entries += 3 * entries;
            work.steps += entries > 0;
        }
    }
    return work;
}

void submit_assemble(struct task_attributes attributes, struct inputs *inputs, struct data *output,
                     struct range links, struct targets targets)
{
    task_declare(attributes, &codelet, work_of(inputs, links, targets));
    task_access(attributes.job, &inputs->nodes, READ);
    task_access(attributes.job, &inputs->links, READ);
    task_access(attributes.job, &inputs->maps, READ);
    task_access(attributes.job, output, READ);
    for (int32_t t = 0; t < targets.count; t++)
        task_access(attributes.job, targets.data[t], COMMUTE);
    task_submit(attributes.job, &(struct arguments){links, targets.data[0]->attachment});
}
