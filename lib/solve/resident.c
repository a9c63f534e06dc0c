/* Keeps the vectors of iterative refinement on a device; see resident.h. */
#include "lib/solve/resident.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/triangular/sweeps.h"

_Static_assert(MOST_VECTORS <= 32, "each vector has a bit");

bool can_refine_resident(const spica_factor *factor)
{
    return sweeps_share_job(factor) && factor->layout.inputs.row_lists.bytes > 0 &&
           !factor->layout.pivoted && factor->scaled == factor->values && factor->tally.zero == 0;
}

/* The host touches only the pages of b, of one x and of the norms, unless the device evicts. */
spica_status resident_open(struct resident *resident, const spica_factor *factor,
                           struct workspace *work, const struct vectors *vectors)
{
    const int32_t n = factor->analysis->pattern.n, count = vectors->count;
    const int64_t groups = (int64_t)pieces(n, NORM_ROWS) * count;
    *resident = (struct resident){
        .factor = factor,
        .work = work,
        .norms = data_array(allocate(groups, sizeof(struct norms)), groups, sizeof(struct norms)),
        .spare = data_scratch(2 * (int64_t)n * (int64_t)sizeof(double))};
    struct data *whole[] = {&resident->b, &resident->r, &resident->x[0], &resident->x[1]};
    for (int i = 0; i < COUNT_OF(whole); i++) {
        const struct tile tile = {
            {allocate((int64_t)n * count, sizeof(double))}, n, count, n, 0, 0};
        if (!tile.items)
            return SPICA_ERROR_MEMORY;
        *whole[i] = data_tile(tile, sizeof(double));
        whole[i]->resident = true;
    }
    for (int32_t c = 0; c < count; c++)
        memcpy(tile_column(&resident->b.tile, c), vectors->in[c], n * sizeof(double));
    return resident->norms.tile.items ? SPICA_OK : SPICA_ERROR_MEMORY;
}

/* Runs one solve with the residual that follows it, and merges the norms of each vector. */
static spica_status run(struct resident *resident, struct whole_solve solve, struct norms *norms)
{
    solve.measured.b = &resident->b;
    solve.measured.r = &resident->r;
    solve.measured.norms = &resident->norms;
    solve.measured.spare = &resident->spare;
    TRY(sweep_both_ways(resident->factor, resident->work, &solve));
    const struct norms *next = resident->norms.tile.items;
    for (int32_t c = 0; c < resident->b.tile.columns; c++) {
        norms[c] = (struct norms){0};
        for (int32_t group = 0; group < pieces(resident->b.tile.rows, NORM_ROWS); group++)
            norms[c] = norms_merged(norms[c], *next++);
    }
    return SPICA_OK;
}

spica_status resident_solve(struct resident *resident, struct norms *norms)
{
    struct data *x = &resident->x[resident->accepted];
    return run(resident, (struct whole_solve){&resident->b, x, {.x = x}}, norms);
}

spica_status resident_step(struct resident *resident, uint32_t chosen, struct norms *norms)
{
    const struct measured_vectors measured = {.x = &resident->x[!resident->accepted],
                                              .old = &resident->x[resident->accepted],
                                              .chosen = chosen};
    return run(resident, (struct whole_solve){&resident->r, &resident->r, measured}, norms);
}

void resident_fetch(struct resident *resident, const struct vectors *vectors)
{
    struct data *x = &resident->x[resident->accepted];
    data_fetch(x);
    for (int32_t c = 0; c < vectors->count; c++)
        memcpy(vectors->out[c], tile_column(&x->tile, c), x->tile.rows * sizeof(double));
}

void resident_close(struct resident *resident)
{
    struct data *all[] = {&resident->b, &resident->r, &resident->x[0], &resident->x[1],
                          &resident->norms};
    for (int i = 0; i < COUNT_OF(all); i++) {
        data_unregister_no_coherency(all[i]);
        free(all[i]->tile.items);
    }
    data_unregister(&resident->spare);
}
