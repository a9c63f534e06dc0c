/* The task `sweep_between` passes a child's outgoing rows to or from its parent's vector:
 * parent(map[i]) += child(i) forward, and child(i) = parent(map[i]) backward.
 *
 * Buffers, with their modes forward / backward. A segment is `width` by its number of rows.
 *   R        the child's map: the parent's row for each outgoing row
 *   R / RW   the segment that ends with the child's delayed rows, if it has any
 *   R / W    the segments of the child's other outgoing rows
 *   RW / R   all the segments of the parent's front */
#include "codelets/solve/tasks.h"

struct arguments {
    struct sweep sweep;
    int32_t outgoing; /* the number of the child's segments */
    int32_t skipped;  /* the leading rows of its first segment that are not outgoing */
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

/* A launch takes rows that go to one segment of the parent, in increasing order. The roots of a
 * subtree, which may add to the same rows, thus take turns. */
static void sweep_between_device(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    const int32_t *map = call->buffer[0].items;
    const struct tile *outgoing = call->buffer + 1;
    const struct tile *parents = outgoing + arguments->outgoing;
    const bool forward = arguments->sweep.direction == FORWARD;
    for (const struct tile *child = outgoing; child < parents; child++) {
        for (int32_t i = child == outgoing ? arguments->skipped : 0; i < child->columns;) {
            const struct tile *parent = parents;
            while (map[0] >= tile_columns(parent).end)
                parent++;
            int32_t count = 1;
            while (i + count < child->columns && map[count] > map[count - 1] &&
                   map[count] < tile_columns(parent).end)
                count++;
            const struct tile rows = tile_block(child, 0, i, child->rows, count);
            device_exchange_rows(call->device, forward ? ADD_TO_OTHER : COPY_FROM_OTHER, &rows, map,
                                 0, parent);
            i += count;
            map += count;
        }
    }
}

static const struct codelet codelet = {.type = TASK_SWEEP_BETWEEN,
                                       .argument_bytes = sizeof(struct arguments),
                                       .cpu = sweep_between_cpu,
                                       .device = sweep_between_device};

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
