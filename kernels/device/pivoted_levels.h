/* The state of device_pivoted_subtree(), and the functions that its files share. */
#ifndef SPICA_KERNELS_DEVICE_PIVOTED_LEVELS_H
#define SPICA_KERNELS_DEVICE_PIVOTED_LEVELS_H

#include "kernels/device/forest.h"
#include "kernels/device/pivoted.h"

/* Where the parts of the device's scratch start, in entries, and where it ends. The host's scratch
 * is a copy of the four tables at its start. */
struct scratch_layout {
    int64_t plans, reports, largest, solved, stack[2], work, end;
};

struct scratch_layout scratch_layout_of(struct range nodes, const struct pivoted_room *room);

struct pivoted_levels {
    struct device *device;
    const struct batched_pivoting *subtree;
    struct pivoted_room *room;
    struct scratch_layout scratch;
    int64_t block_used;
    struct pivoted_totals totals;
};

static inline struct front_plan *plan_at(const struct pivoted_levels *all, int32_t place)
{
    return (struct front_plan *)((scalar *)all->subtree->host_scratch + all->scratch.plans) +
           (place - all->subtree->levels.range.first);
}

static inline struct front_report *report_at(const struct pivoted_levels *all, int32_t place)
{
    return (struct front_report *)((scalar *)all->subtree->host_scratch + all->scratch.reports) +
           (place - all->subtree->levels.range.first);
}

static inline int32_t rows_at(const struct pivoted_levels *all, int32_t place)
{
    return plan_at(all, place)->fully_summed +
           contribution_rows(front_at(&all->subtree->levels, place));
}

static inline struct record record_of(const struct pivoted_levels *all, int32_t place)
{
    const struct front_plan *plan = plan_at(all, place);
    return record_at(plan->record, rows_at(all, place), plan->fully_summed);
}

/* A front's fully summed columns, in the device's block or in the host's. */
static inline struct tile panel_in(const struct pivoted_levels *all, int32_t place, scalar *block)
{
    const int32_t rows = rows_at(all, place);
    return (struct tile){
        {block + record_of(all, place).panel}, rows, plan_at(all, place)->fully_summed, rows, 0, 0};
}

/* The entries of the outcomes and of D, at the head of the block. */
static inline int64_t head_size(const struct levels *levels)
{
    return outcomes_bytes(levels->range) / (int64_t)sizeof(scalar) +
           2 * (int64_t)range_size(subtree_columns(levels));
}

/* pivoted_plan.c. Both return false if the task must end, and say in the totals if it lacks room.
 */

/* Makes the plans of a level whose children are finished, as if it will delay nothing. */
bool plan_level(struct pivoted_levels *all, struct range level);

/* Places the level's contribution blocks again, by its reports. */
bool place_contributions(struct pivoted_levels *all, struct range level);

/* leftovers.c */

/* Has the host finish the fronts of a level that the device has not, and sends the results back
 * with a list of swaps for each. It changes the host's reports. Returns false if the task must end.
 */
bool finish_leftovers(struct pivoted_levels *all, struct range level);

#endif
