/* The task `apply` applies a step's pivots to one tile below the diagonal: L21 = A21 P^T L11^-T
 * D^-1, in the columns that the `pivot` task eliminated. It also finds the largest |l| under each
 * pivot, for the a posteriori test. tasks.h defines a step and its window.
 *
 * Buffers, for a window of p columns:
 *   R   the step's pivot block, with P and D
 *   R   its diagonal tile, p by p, with L11
 *   W   its tile for L21, m by p; the columns that were not eliminated are not written
 *   W   the column maxima, p reals
 *   R   the one or two tiles of the window that hold A21, m rows each */
#include "codelets/ldlt/tasks.h"

enum { PIVOTS, DIAGONAL, TILE, COLUMN_MAXIMA, WINDOW };

static void apply_cpu(const struct call *call)
{
    const real *small = call->arguments;
    const struct tile *buffer = call->buffer;
    const struct pivots pivots = pivots_in(&buffer[PIVOTS]);
    gather_columns(&buffer[WINDOW], call->buffers - WINDOW, pivots.permutation,
                   (struct range){0, pivots.eliminated}, &buffer[TILE]);
    apply_pivots(call->kernels, &buffer[DIAGONAL], pivots.d, pivots.eliminated, &buffer[TILE],
                 *small, call->negligible, buffer[COLUMN_MAXIMA].items, call->scratch);
}

static void apply_device(const struct call *call)
{
    const real *small = call->arguments;
    const struct tile *buffer = call->buffer;
    const struct pivots pivots = pivots_in(&buffer[PIVOTS]);
    device_gather_columns(call->device, &buffer[WINDOW], call->buffers - WINDOW, pivots.permutation,
                          (struct range){0, pivots.eliminated}, &buffer[TILE]);
    device_apply_pivots(call->device, &buffer[DIAGONAL], pivots.d, pivots.eliminated, &buffer[TILE],
                        *small, buffer[COLUMN_MAXIMA].items);
}

static const struct codelet codelet = {
    .type = TASK_APPLY, .argument_bytes = sizeof(real), .cpu = apply_cpu, .device = apply_device};

void submit_apply(struct task_attributes attributes, const struct step *step, int32_t i, real small,
                  struct data *column_maxima)
{
    struct data *tile = &step->tiles.data[i];
    struct work work = solve_work(tile);
    work.entries += 4 * entries_of(tile); /* to gather it, and to divide it by D */
    task_declare(attributes, &codelet, work);
    task_access(attributes.job, step->pivots, READ);
    task_access(attributes.job, step->tiles.data, READ);
    task_access(attributes.job, tile, WRITE);
    task_access(attributes.job, column_maxima, WRITE);
    access_window(attributes.job, step, i);
    task_submit(attributes.job, &small);
}
