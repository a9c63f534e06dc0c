/* Hands the columns of LDL^T that a device has left over to the host, and takes them back. Only the
 * tail of a front's record travels, from its first such column on. The host works in its own copy
 * of the block, so the tails of neighbouring fronts can share a copy. */
#include "kernels/device/pivoted_levels.h"

/* Copying this many entries more takes about as long as starting another copy. */
enum { LARGEST_GAP = 8192 };

static bool has_leftovers(const struct pivoted_levels *all, int32_t place)
{
    return report_at(all, place)->eliminated < plan_at(all, place)->fully_summed;
}

static int64_t tail_start(const struct pivoted_levels *all, int32_t place)
{
    return record_of(all, place).panel +
           (int64_t)rows_at(all, place) * report_at(all, place)->eliminated;
}

/* Turns a permutation into swaps in place: swapping each k in turn with swaps[k] >= k then brings
 * permutation[k] to k. */
static void to_swaps(int32_t *permutation, int32_t count)
{
    for (int32_t k = 0; k < count; k++)
        while (permutation[k] < k)
            permutation[k] = permutation[permutation[k]];
}

static bool finish_front(struct pivoted_levels *all, int32_t place)
{
    const struct batched_pivoting *subtree = all->subtree;
    const struct record record = record_of(all, place);
    const struct tile panel = panel_in(all, place, subtree->host_block);
    struct front_report *report = report_at(all, place);
    const int32_t done = report->eliminated;
    const struct tile rest =
        tile_block(&panel, done, done, panel.rows - done, panel.columns - done);
    struct pivots pivots = {.permutation = (int32_t *)(subtree->host_block + record.swaps),
                            .d = subtree->host_block + record.d + 2 * (int64_t)done};
    if (!subtree->host.finish(subtree->host.context, front_at(&subtree->levels, place), &rest,
                              &pivots))
        return false;
    to_swaps(pivots.permutation, rest.columns);
    *report = (struct front_report){done + pivots.eliminated, done};
    all->totals.largest = max_real(all->totals.largest, pivots.largest);
    all->totals.failed += rest.columns;
    all->totals.perturbed += pivots.perturbed;
    return true;
}

/* The first and the last of these places have leftovers. */
static bool finish_neighbours(struct pivoted_levels *all, struct range places)
{
    const int64_t first = tail_start(all, places.first);
    const size_t bytes = (record_of(all, places.end - 1).end - first) * sizeof(scalar);
    scalar *on_host = all->subtree->host_block + first, *on_device = all->subtree->block + first;
    if (!device_download(all->device, on_host, on_device, bytes))
        return false;
    for (int32_t place = places.first; place < places.end; place++)
        if (has_leftovers(all, place) && !finish_front(all, place))
            return false;
    return device_upload(all->device, on_device, on_host, bytes);
}

bool finish_leftovers(struct pivoted_levels *all, struct range level)
{
    struct range run = {0, 0};
    bool goes_on = true;
    for (int32_t place = level.first; goes_on && place < level.end; place++) {
        if (!has_leftovers(all, place))
            continue;
        if (run.end > 0 && tail_start(all, place) - record_of(all, run.end - 1).end > LARGEST_GAP) {
            goes_on = finish_neighbours(all, run);
            run.end = 0;
        }
        run = (struct range){run.end > 0 ? run.first : place, place + 1};
    }
    return goes_on && (run.end == 0 || finish_neighbours(all, run));
}
