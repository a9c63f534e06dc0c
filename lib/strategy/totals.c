/* Adds up the ranks' counts and determinants. Every rank adds them in rank order, so all get the
 * same bits. */
#include "lib/strategy/totals.h"

#include "base/memory.h"
#include "base/status.h"

struct totals {
    struct tally tally;
    struct rounding_counts rounding;
    struct determinant determinant;
    int64_t tasks[PROCESSOR_KINDS];
    int64_t excess;
    double sent;
};

static void add(struct totals *sum, const struct totals *part)
{
    tally_add(&sum->tally, &part->tally);
    sum->rounding.cancel += part->rounding.cancel;
    sum->rounding.boundary += part->rounding.boundary;
    sum->rounding.remain += part->rounding.remain;
    sum->determinant.sign *= part->determinant.sign;
    sum->determinant.log_magnitude += part->determinant.log_magnitude;
    for (int kind = 0; kind < PROCESSOR_KINDS; kind++)
        sum->tasks[kind] += part->tasks[kind];
    sum->excess += part->excess;
    sum->sent += part->sent;
}

spica_status sum_over_ranks(spica_factor *factor)
{
    struct cluster *cluster = factor->settings.cluster;
    if (!cluster)
        return SPICA_OK;
    struct totals own = {.tally = factor->tally,
                         .rounding = factor->rounding,
                         .determinant = layout_determinant(&factor->layout),
                         .excess = factor->ldlt.context.excess,
                         .sent = factor->report.sent};
    memcpy(own.tasks, factor->report.tasks, sizeof own.tasks);
    void *records;
    TRY(cluster_collect(cluster, &own, sizeof own, &records));
    struct totals *all = records;
    for (int r = 1; r < cluster->size; r++)
        add(all, &all[r]);
    factor->tally = all->tally;
    factor->rounding = all->rounding;
    factor->determinant = all->determinant;
    factor->ldlt.context.excess = all->excess;
    factor->report.sent = all->sent;
    memcpy(factor->report.tasks, all->tasks, sizeof all->tasks);
    free(records);
    return SPICA_OK;
}
