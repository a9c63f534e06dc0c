/* Sums the updates of a Cholesky tile in extended precision, and rounds the sums to double once all
 * the updates are in. The method is that of Hogg and Scott, "Achieving bit compatibility in sparse
 * direct solvers" (2013); base/sum.h says why the result does not depend on the order. */
#include "codelets/extended.h"

#include "base/numbers.h"
#include "base/status.h"
#include "kernels/cpu/rounding.h"

#include <stdlib.h>

/* A product is formed in pieces of at most this size, which stay in cache until they are summed. */
enum { PIECE_ROWS = 576, PIECE_COLUMNS = 576 };

/* Starts a tile's sums at its present entries. One block of the heap holds the low parts or the
 * binary128 sums, then the error bounds, then a flag for each column. Returns false if memory is
 * short. */
static bool open_sum(struct sum *sum, const struct tile *tile)
{
    const bool in_quad = sum->all->in_quad && !sum->all->exact;
    const int64_t entries = (int64_t)tile->ld * tile->columns;
    const int64_t wide = in_quad ? 2 * entries : entries;
    sum->size = (wide + entries) * (int64_t)sizeof(double) + tile->columns;
    sum->block = heap_take(&sum->all->heap, sum->size);
    if (!sum->block)
        return false;
    struct extension *extension = &sum->extension;
    *extension = (struct extension){.bound = sum->block + wide,
                                    .inexact = (bool *)(sum->block + wide + entries),
                                    .spills = sum->all->exact ? &sum->spills : NULL};
    memset(extension->inexact, 0, tile->columns * sizeof(bool));
    if (in_quad) {
        extension->quad = (quad *)sum->block;
        for (int64_t at = 0; at < entries; at++)
            extension->quad[at] = tile->a[at];
    } else {
        extension->low = memset(sum->block, 0, entries * sizeof(double));
    }
    return true;
}

void sum_release(struct sum *sum)
{
    heap_trim(&sum->all->heap, sum->block, sum->size, 0);
    free(sum->spills.item);
    *sum = (struct sum){.all = sum->all, .first_row = sum->first_row};
}

void assemble_summed(const struct call *call, struct sum *sums, const struct tile *from,
                     const int32_t *map, const struct tile *to)
{
    if (!sums) {
        call->kernels->assemble(from, map, to);
        return;
    }
    while (sums->first_row != to->first_row)
        sums++;
    if (!sums->block && !open_sum(sums, to))
        job_fail(call->job, SPICA_ERROR_MEMORY);
    else if (sums->extension.quad)
        accumulate_in_quad(from, map, to, &sums->extension);
    else
        call->kernels->accumulate(from, map, to, &sums->extension);
}

void update_summed(const struct call *call, struct sum *sums, const struct update *update,
                   int32_t targets)
{
    if (!sums) {
        call->kernels->update(update, call->scratch);
        return;
    }
    const struct range rows = update->a.rows;
    const struct range columns = update->b.rows;
    const int32_t ld = (int32_t)round_up(min32(PIECE_ROWS, range_size(rows)), 8);
    const int64_t size =
        (int64_t)ld * min32(PIECE_COLUMNS, range_size(columns)) * (int64_t)sizeof(scalar);
    scalar *room = heap_take(&sums->all->heap, size);
    if (!room)
        job_fail(call->job, SPICA_ERROR_MEMORY);
    for (int32_t j = columns.first; room && j < columns.end; j += PIECE_COLUMNS) {
        for (int32_t i = max32(j, rows.first); i < rows.end; i += PIECE_ROWS) {
            const struct tile piece = {{room},
                                       min32(PIECE_ROWS, rows.end - i),
                                       min32(PIECE_COLUMNS, columns.end - j),
                                       ld,
                                       i,
                                       j};
            const struct update product = {.a = {update->a.tile, tile_rows(&piece)},
                                           .b = {update->b.tile, tile_columns(&piece)},
                                           .c = &piece,
                                           .overwrite = true};
            call->kernels->update(&product, call->scratch);
            for (int32_t t = 0; t < targets; t++)
                assemble_summed(call, sums, &piece, update->map, &update->c[t]);
        }
    }
    heap_trim(&sums->all->heap, room, size, 0);
}

bool finish_sum(const struct call *call, struct sum *sum, const struct tile *tile)
{
    if (!sum || !sum->block)
        return true;
    struct summation *all = sum->all;
    struct rounding_counts counts = {0};
    const bool sure = round_tile(tile, &sum->extension, all->drop, &counts);
    all->cancel += counts.cancel;
    all->boundary += counts.boundary;
    all->remain += counts.remain;
    if (!sure && all->exact)
        job_fail(call->job,
                 FAIL(SPICA_ERROR_MEMORY, "out of memory: exact sums need more than %.0f MB",
                      megabytes((double)sum->spills.count * sizeof(struct spill))));
    else if (!sure)
        job_fail(call->job, FAIL(STATUS_RETRY, "a sum is too near a rounding discontinuity"));
    sum_release(sum);
    return sure;
}
