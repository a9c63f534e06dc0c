/* Runs Cholesky with its updates summed in extended precision, so that L has the same bits in
 * whichever order the updates arrive.
 *
 * Each entry of A(i,j) - sum_k L(i,k) L(j,k)^T is accumulated with a bound on its error, and
 * rounded to double once. The method is that of Hogg and Scott, "Achieving bit compatibility in
 * sparse direct solvers" (2013). The arithmetic is in codelets/extended.c and
 * kernels/cpu/rounding.c. */
#include "lib/cholesky/sums.h"

#include "base/memory.h"
#include "base/status.h"

/* A sum below this fraction of the least diagonal entry of A is set to zero. No entry (i, j) then
 * changes by more than this fraction of sqrt(a(i,i) a(j,j)), however the matrix is scaled. */
static const double DROP = 1e-20;

spica_status sums_create(struct sums *sums, struct layout *layout, bool in_quad)
{
    const struct plan *plan = &layout->analysis->plan;
    sums->sum = allocate(plan->tiles, sizeof *sums->sum);
    if (!sums->sum)
        return SPICA_ERROR_MEMORY;
    /* The heap grows in chunks. Only tiles that are being updated have sums, hence the share. */
    heap_create(&sums->all.heap, plan->l_size / 4 * layout->entry_bytes);
    sums->all.in_quad = in_quad;
    for (const struct part *part = layout->part; part < layout->part + plan->units; part++) {
        for (const struct panel *panel = part->panel; panel && panel < part->panel + part->panels;
             panel++) {
            for (int32_t t = 0; t < panel->tiles.count; t++) {
                struct sum *sum = &sums->sum[sums->count++];
                *sum = (struct sum){.all = &sums->all,
                                    .first_row = panel->tiles.data[t].tile.first_row};
                panel->tiles.data[t].attachment = sum;
            }
        }
    }
    return SPICA_OK;
}

void sums_free(struct sums *sums)
{
    if (sums->sum)
        heap_destroy(&sums->all.heap);
    free(sums->sum);
    *sums = (struct sums){0};
}

static double least_diagonal(const struct symmetric *a)
{
    double least = INFINITY;
    for (int32_t k = 0; k < a->n; k++)
        least = a->value[a->start[k]] < least ? a->value[a->start[k]] : least;
    return least;
}

spica_status sums_run(struct sums *sums, const struct symmetric *a, double limit,
                      spica_status (*run)(void *context), void *context,
                      struct rounding_counts *counts)
{
    struct summation *all = &sums->all;
    all->drop = DROP * least_diagonal(a);
    all->remain =
        0; /* the sums that forced the exact pass; the other counts are of the last pass */
    for (all->exact = false;; all->exact = true) {
        all->cancel = all->boundary = 0;
        heap_reset(&all->heap, limit);
        const spica_status status = run(context);
        for (int64_t s = 0; s < sums->count; s++)
            sum_release(&sums->sum[s]);
        *counts = (struct rounding_counts){all->cancel, all->boundary, all->remain};
        if (status != STATUS_RETRY) {
            heap_offer_pages(&all->heap); /* the system may reclaim them */
            return status;
        }
    }
}
