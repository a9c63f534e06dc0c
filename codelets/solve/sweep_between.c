/* sweep_between. Buffers: the map (R), the child's outgoing segments (R forward, W backward), and
 * the parent's segments (RW forward, R backward). */
#include "codelets/solve/tasks.h"

struct arguments {
    struct sweep sweep;
    int32_t outgoing; /* segments */
    int32_t skipped;  /* rows of the first */
};

static void sweep_between_cpu(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    const int32_t *map = call->buffer[0].items;
    const struct tile *outgoing = call->buffer + 1;
    const struct tile *parent = outgoing + arguments->outgoing;
    for (const struct tile *child = outgoing; child < outgoing + arguments->outgoing; child++) {
        for (int32_t i = child == outgoing ? arguments->skipped : 0; i < child->columns; i++) {
            const int32_t row = *map++;
            while (row < parent->first_column)
                parent--;
            while (row >= tile_columns(parent).end)
                parent++;
            exchange_row(arguments->sweep, tile_column(child, i),
                         tile_column(parent, row - parent->first_column));
        }
    }
}

static const struct codelet codelet = {.type = TASK_SWEEP_BETWEEN,
                                       .argument_bytes = sizeof(struct arguments),
                                       .cpu = sweep_between_cpu};

void submit_sweep_between(struct task_attributes attributes, struct sweep sweep, struct data *map,
                          struct outgoing outgoing, struct tiles parent)
{
    const double rows = (double)map->bytes / sizeof(int32_t);
    task_declare(attributes, &codelet, (struct work){0, 3 * rows * sweep.width, rows});
    task_access(attributes.job, map, READ);
    struct arguments arguments = {sweep, outgoing.cb.count, 0};
    if (outgoing.delayed > 0) {
        task_access(attributes.job, outgoing.last, sweep.direction == FORWARD ? READ : READ_WRITE);
        arguments.outgoing++;
        arguments.skipped = outgoing.last->tile.columns - outgoing.delayed;
    }
    access_tiles(attributes.job, outgoing.cb, sweep.direction == FORWARD ? READ : WRITE);
    access_tiles(attributes.job, parent, sweep.direction == FORWARD ? READ_WRITE : READ);
    task_submit(attributes.job, &arguments);
}
