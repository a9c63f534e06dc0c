/* The task `sweep_move` copies between whole vectors V, which are in the caller's order, and a
 * segment that holds consecutive columns of the analysis, from `first` on. Before a forward sweep
 * it sets x(k) = V(order[first + k]), with zeros for padding. After a backward sweep it does the
 * reverse.
 *
 * Buffers, with their modes forward / backward:
 *   R       the order: the variable in each column
 *   W / R   the segment
 *   R / RW  the whole vectors, n by their number; W if nothing has written them yet */
#include "codelets/solve/tasks.h"

enum { ORDER, SEGMENT, WHOLE };

struct arguments {
    enum direction direction;
    int32_t first;
};

static void sweep_move_cpu(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    const struct tile *segment = &call->buffer[SEGMENT], *whole = &call->buffer[WHOLE];
    const int32_t *order = (const int32_t *)call->buffer[ORDER].items + arguments->first;
    for (int32_t k = 0; k < segment->columns; k++) {
        scalar *row = tile_column(segment, k);
        for (int32_t c = 0; arguments->direction == FORWARD && c < segment->rows; c++)
            row[c] = c < whole->columns ? tile_column(whole, c)[order[k]] : 0;
        for (int32_t c = 0; arguments->direction == BACKWARD && c < whole->columns; c++)
            tile_column(whole, c)[order[k]] = row[c];
    }
}

static void sweep_move_device(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    device_move_rows(
        call->device, arguments->direction == FORWARD ? COPY_FROM_OTHER : COPY_TO_OTHER,
        &call->buffer[SEGMENT], (const int32_t *)call->buffer[ORDER].items + arguments->first,
        &call->buffer[WHOLE]);
}

static const struct codelet codelet = {.type = TASK_SWEEP_MOVE,
                                       .argument_bytes = sizeof(struct arguments),
                                       .cpu = sweep_move_cpu,
                                       .device = sweep_move_device};

void submit_sweep_move(struct task_attributes attributes, enum direction direction,
                       struct inputs *inputs, int32_t first, struct data *segment,
                       struct data *whole)
{
    task_declare(attributes, &codelet, (struct work){0, 3 * entries_of(segment), 1});
    task_access(attributes.job, &inputs->order, READ);
    task_access(attributes.job, segment, direction == FORWARD ? WRITE : READ);
    task_access(attributes.job, whole,
                direction == FORWARD ? READ
                : first == 0         ? WRITE
                                     : READ_WRITE);
    task_submit(attributes.job, &(struct arguments){direction, first});
}
