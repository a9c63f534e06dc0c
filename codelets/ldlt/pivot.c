/* The task `pivot` chooses 1x1 and 2x2 pivots in a step's window [A11; A21] (see tasks.h), and
 * factors P A11 P^T = L11 D L11^T as far as pivots pass the threshold tests. The selection says
 * which rows of A21 those tests see (kernels/cpu/pivoting.h). It stays on the CPU.
 *
 * Buffers, for a window of p columns:
 *   W   the step's pivot block, for P and D
 *   W   its diagonal tile, p by p, and with SELECT_ON_ALL its other tiles, p columns wide
 *   R   the window's tiles that hold A11 and, unless the selection is SELECT_ON_DIAGONAL, A21 */
#include "codelets/ldlt/tasks.h"

enum { PIVOTS, TILES };

struct arguments {
    struct pivoting_context *context;
    enum selection selection;
    struct pivot_rule rule;
    int32_t node, written, rows; /* the tree's node, the tiles written, and the rows read */
};

static void pivot_cpu(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    const struct tile *tiles = call->buffer + TILES;
    const int32_t p = tiles->columns;
    const int32_t rows = arguments->rows;

    /* If only A11 is read, it is factored in the step's diagonal tile. Otherwise all the rows are
     * copied into one contiguous block, which the pivoting kernel needs. */
    const int64_t copy_size = rows > p ? (int64_t)rows * p : 0;
    const int64_t size =
        (copy_size + pivoting_work(arguments->selection, rows, p)) * (int64_t)sizeof(scalar);
    scalar *room = heap_take(&arguments->context->heap, size);
    if (!room) {
        job_fail(call->job, SPICA_ERROR_MEMORY);
        return;
    }
    const struct tile a =
        rows > p ? (struct tile){{room}, rows, p, rows, tiles->first_row, tiles->first_column}
                 : *tiles;
    for (const struct tile *from = tiles + arguments->written; from < call->buffer + call->buffers;
         from++)
        tile_copy(from, &a);

    struct pivot_header *header = call->buffer[PIVOTS].items;
    *header = (struct pivot_header){.fully_summed = p};
    struct pivots pivots = pivots_in(&call->buffer[PIVOTS]);
    const struct update_offer offer = {call, &arguments->context->shared, arguments->node};
    choose_pivots(
        call->kernels, arguments->selection, arguments->rule, &a, &pivots,
        (struct pivoting_workspace){room + copy_size, call->scratch, {run_shared_update, &offer}});
    *header = (struct pivot_header){p, pivots.eliminated, pivots.perturbed, pivots.largest};
    for (int32_t t = 0; rows > p && t < arguments->written; t++)
        tile_copy(&a, &tiles[t]);
    heap_trim(&arguments->context->heap, room, size, 0);
}

static const struct codelet codelet = {
    .type = TASK_PIVOT, .argument_bytes = sizeof(struct arguments), .cpu = pivot_cpu};

void submit_pivot(struct task_attributes attributes, struct pivoting_context *context,
                  const struct step *step, enum selection selection, struct pivot_rule rule)
{
    const struct tile *diagonal = &step->tiles.data->tile;
    const int32_t seen = selection == SELECT_ON_DIAGONAL ? 1 : step->tiles.count;
    const int32_t written = selection == SELECT_ON_ALL ? seen : 1;
    const int32_t rows = tile_rows(&step->tiles.data[seen - 1].tile).end - diagonal->first_row;
    const double p = diagonal->rows;
    task_declare(attributes, &codelet,
                 (struct work){trapezoid_flops(written > 1 ? rows : p, p), 2 * p * rows, p});
    task_access(attributes.job, step->pivots, WRITE);
    access_tiles(attributes.job, (struct tiles){step->tiles.data, written}, WRITE);
    for (int32_t i = 0; i < seen; i++)
        access_window(attributes.job, step, i);
    task_submit(attributes.job,
                &(struct arguments){context, selection, rule, attributes.node, written, rows});
}
