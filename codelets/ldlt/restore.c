/* The task `restore` rebuilds the columns of a step's tile that were not accepted as pivots. It
 * copies them from the window (see tasks.h), permuted, and updates them by the accepted columns:
 *
 *     B(:, rest) -= B(:, accepted) D L11(rest, accepted)^T,
 *
 * where B is the tile, and L11 is in the step's diagonal tile.
 *
 * Buffers, for a window of p columns:
 *   R   the step's pivot block, with P and D
 *   R   its diagonal tile, p by p; absent if that is the tile to restore
 *   RW  the tile B, m by p
 *   R   the window's tiles in the rows of B */
#include "codelets/ldlt/tasks.h"

#include "base/numbers.h"

enum { PIVOTS, DIAGONAL };

struct arguments {
    int32_t accepted;
    int32_t tile; /* the index of B among the buffers */
};

/* The entry (i, j) of the front, for i >= j, from the window's tiles. It lies in the last of them
 * that starts at or before both row i and column j. */
static scalar window_entry(const struct tile *from, int32_t count, int32_t i, int32_t j)
{
    const struct tile *tile = &from[count - 1];
    while (i < tile->first_row || j < tile->first_column)
        tile--;
    return tile_column(tile, j - tile->first_column)[i - tile->first_row];
}

/* Sets the lower triangle of the diagonal tile `to`, from column `first` on, to that of P A11 P^T,
 * where A11 is the window's diagonal block. */
static void gather_triangle(const struct tile *from, int32_t count, const int32_t *permutation,
                            int32_t first, const struct tile *to)
{
    for (int32_t j = first; j < to->columns; j++)
        for (int32_t i = j; i < to->rows; i++)
            tile_column(to, j)[i] =
                window_entry(from, count, to->first_row + max32(permutation[i], permutation[j]),
                             to->first_row + min32(permutation[i], permutation[j]));
}

static void restore_cpu(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    const struct tile *tile = &call->buffer[arguments->tile];
    const int32_t sources = call->buffers - arguments->tile - 1;
    const struct pivots pivots = pivots_in(&call->buffer[PIVOTS]);
    if (arguments->tile == DIAGONAL)
        gather_triangle(tile + 1, sources, pivots.permutation, arguments->accepted, tile);
    else
        gather_columns(tile + 1, sources, pivots.permutation,
                       (struct range){arguments->accepted, tile->columns}, tile);
    update_leftovers(call->kernels, &call->buffer[DIAGONAL], pivots.d, arguments->accepted, tile,
                     call->scratch);
}

static void restore_device(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    const struct tile *tile = &call->buffer[arguments->tile];
    const int32_t sources = call->buffers - arguments->tile - 1;
    const struct pivots pivots = pivots_in(&call->buffer[PIVOTS]);
    if (arguments->tile == DIAGONAL)
        device_gather_triangle(call->device, tile + 1, sources, pivots.permutation,
                               arguments->accepted, tile);
    else
        device_gather_columns(call->device, tile + 1, sources, pivots.permutation,
                              (struct range){arguments->accepted, tile->columns}, tile);
    device_update_leftovers(call->device, &call->buffer[DIAGONAL], pivots.d, arguments->accepted,
                            tile);
}

static const struct codelet codelet = {.type = TASK_RESTORE,
                                       .argument_bytes = sizeof(struct arguments),
                                       .cpu = restore_cpu,
                                       .device = restore_device};

void submit_restore(struct task_attributes attributes, const struct step *step, int32_t i,
                    int32_t accepted)
{
    struct data *tile = &step->tiles.data[i];
    const struct range leftover = {tile->tile.first_column + accepted,
                                   tile_columns(&tile->tile).end};
    task_declare(attributes, &codelet, update_work(tile_rows(&tile->tile), leftover, accepted, 1));
    task_access(attributes.job, step->pivots, READ);
    if (i > 0)
        task_access(attributes.job, step->tiles.data, READ);
    task_access(attributes.job, tile, READ_WRITE);
    access_window(attributes.job, step, i);
    task_submit(attributes.job, &(struct arguments){accepted, DIAGONAL + (i > 0)});
}
