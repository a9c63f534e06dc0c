/* assemble. Buffers: the nodes, links and maps (R), a subtree's output (R), and tiles of one block
 * column of an ancestor (commuting RW). */
#include "codelets/cholesky.h"

#include "codelets/extended.h"

enum { NODES, LINKS, MAPS, OUTPUT, TARGETS };

struct arguments {
    struct range links;
    struct sum *sums;
};

static void assemble_cpu(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    const struct range *range = &arguments->links;
    const struct node *nodes = call->buffer[NODES].items;
    const struct link *links = call->buffer[LINKS].items;
    const int32_t *maps = call->buffer[MAPS].items;
    for (const struct link *link = links + range->first; link < links + range->end; link++) {
        const struct tile whole = contribution_of(&nodes[link->source], call->buffer[OUTPUT].a);
        const struct tile part = packed_from(&whole, link->columns.first);
        for (int32_t t = TARGETS; t < call->buffers; t++)
            assemble_summed(call, arguments->sums, &part, maps + link->map, &call->buffer[t]);
    }
}

static const struct codelet codelet = {TASK_ASSEMBLE, "assemble", sizeof(struct arguments),
                                       assemble_cpu};

void submit_assemble(struct place place, struct inputs *inputs, struct data *output,
                     struct range links, struct targets targets)
{
    task_declare(place, &codelet, 0);
    task_access(place.job, &inputs->nodes, READ);
    task_access(place.job, &inputs->links, READ);
    task_access(place.job, &inputs->maps, READ);
    task_access(place.job, output, READ);
    for (int32_t t = 0; t < targets.count; t++)
        task_access(place.job, targets.data[t], COMMUTE);
    task_submit(place.job, &(struct arguments){links, targets.data[0]->attachment});
}
