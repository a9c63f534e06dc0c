/* The task `assemble` adds the contribution blocks C of a subtree's roots into one block column of
 * an ancestor: A(map[i], map[j]) += C(i, j), for the i >= j that land in the given tiles. Each link
 * (base/node.h) names one root and its map.
 *
 * Buffers:
 *   R             the tree's nodes, links and maps (three buffers; see inputs.h)
 *   R             the subtree's output buffer: a packed triangle for each root
 *   commuting RW  one or more tiles of a block column of the ancestor */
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
        for (int32_t t = TARGETS; t < call->buffers; t++) {
            if (call->device)
                device_assemble(call->device, &part, maps + link->map, &call->buffer[t]);
            else
                assemble_summed(call, arguments->sums, &part, maps + link->map, &call->buffer[t]);
        }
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
        const double entries = landing_entries(maps + link->map, link->columns,
                                               nodes[link->source].rows, targets.data[0]);
        work.entries += 3 * entries;
        work.steps += entries > 0 ? targets.count : 0;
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
