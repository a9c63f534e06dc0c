/* LDL^T on a subtree, a level at a time; see pivoted.h and source/pivoting.h. The small fronts of a
 * level do all their pivoting in one launch, with a group each. The large ones take three launches
 * for each step, and wide ones go to the libraries one by one for their large updates. */
#include "kernels/device/pivoted_levels.h"

/* Failed pivots make a round need more steps. The host asks this many times how many it still
 * needs, and then leaves the rest to the next round. */
enum { MOST_PASSES = 6 };

/* A subtree on its device. The launch lacks only its kernel, its fronts and its stages. */
struct traversal {
    struct pivoted_levels all;
    struct pivoted_assembly_shape assembly;
    struct launch launch;
};

static void prepare(struct traversal *traversal)
{
    struct pivoted_levels *all = &traversal->all;
    struct device *device = all->device;
    const struct batched_pivoting *subtree = all->subtree;
    const struct entry_arrays a =
        find_entries(device, subtree->a, subtree_columns(&subtree->levels));
    const struct array block = FIND(device, subtree->block, 0, all->room->block);
    const struct array scratch = FIND(device, subtree->scratch, 0, all->scratch.end);
    const struct array output = FIND(device, subtree->output, 0, all->room->output);
    traversal->launch = (struct launch){.arrays = {[3] = block.memory,
                                                   scratch.memory,
                                                   output.memory,
                                                   a.start.memory,
                                                   a.row.memory,
                                                   a.value.memory}};
    traversal->assembly = (struct pivoted_assembly_shape){
        .all = {.tree = find_tree(device, &subtree->levels, subtree->maps, &traversal->launch),
                .block = block.offset,
                .scratch = scratch.offset,
                .output = output.offset,
                .plans = (int32_t)all->scratch.plans,
                .reports = (int32_t)all->scratch.reports,
                .largest = (int32_t)all->scratch.largest},
        .start = a.start.offset,
        .row = a.row.offset,
        .value = a.value.offset,
        .solved = (int32_t)all->scratch.solved};
}

static void run_assembly(struct traversal *traversal, struct range places, int32_t stage,
                         int64_t groups)
{
    traversal->assembly.all.first = places.first;
    traversal->assembly.stage = stage;
    traversal->launch.kernel = KERNEL_PIVOTED_ASSEMBLY;
    traversal->launch.shape = &traversal->assembly;
    launch_fronts(traversal->all.device, traversal->launch, places, groups);
}

static void run_pivoting(const struct traversal *traversal, struct range places, int32_t stages,
                         int32_t round, int64_t groups)
{
    const struct pivot_rule *rule = &traversal->all.subtree->rule;
    struct pivoting_shape shape = {traversal->assembly.all, rule->growth, rule->small,
                                   rule->negligible,        stages,       round};
    struct launch fronts = traversal->launch;
    shape.all.first = places.first;
    fronts.kernel = KERNEL_PIVOTING;
    fronts.shape = &shape;
    launch_fronts(traversal->all.device, fronts, places, groups);
}

/* Copies part of a table between the host's scratch and the device's. */
static bool copy_table(const struct pivoted_levels *all, void *first, const void *end, bool uploads)
{
    void *on_device =
        (char *)all->subtree->scratch + ((char *)first - (char *)all->subtree->host_scratch);
    const size_t bytes = (const char *)end - (char *)first;
    return uploads ? device_upload(all->device, on_device, first, bytes)
                   : device_download(all->device, first, on_device, bytes);
}

static bool upload_plans(const struct pivoted_levels *all, struct range places)
{
    return copy_table(all, plan_at(all, places.first), plan_at(all, places.end), true);
}

static bool copy_reports(const struct pivoted_levels *all, struct range places, bool uploads)
{
    return copy_table(all, report_at(all, places.first), report_at(all, places.end), uploads);
}

/* The host's table of the pivots that come before each node. */
static int32_t *solved_table(const struct pivoted_levels *all)
{
    return (int32_t *)((scalar *)all->subtree->host_scratch + all->scratch.solved);
}

static struct bounds bounds_of(const struct pivoted_levels *all, struct range places)
{
    struct bounds most = {0};
    for (int32_t place = places.first; place < places.end; place++)
        most = bounds_with(most, rows_at(all, place), plan_at(all, place)->fully_summed);
    return most;
}

/* Takes the steps of one round, and reads the reports. At most `left` columns of any front are to
 * be tried. A window that splits a pair eliminates a column less, which the count of steps allows
 * for. */
static bool run_round(const struct traversal *traversal, struct range batch, int32_t round,
                      int32_t left)
{
    const struct pivoted_levels *all = &traversal->all;
    const int32_t rows = bounds_of(all, batch).rows;
    for (int32_t pass = 0, opens = PIVOTING_OPEN; left > 0 && pass < MOST_PASSES; pass++) {
        for (int32_t steps = pieces(left, STEP_COLUMNS - 1); steps > 0; steps--, opens = 0) {
            run_pivoting(traversal, batch, PIVOTING_SETTLE | opens | PIVOTING_CHOOSE, round, 1);
            run_pivoting(traversal, batch, PIVOTING_APPLY, round, pieces(rows, THREADS));
            run_pivoting(traversal, batch, PIVOTING_UPDATE, round,
                         (int64_t)pieces(rows, BLOCK) *
                             pieces(min32(left, steps * STEP_COLUMNS), BLOCK));
        }
        run_pivoting(traversal, batch, PIVOTING_SETTLE | PIVOTING_REPORT, round, 1);
        if (!copy_reports(all, batch, false))
            return false;
        left = 0;
        for (int32_t place = batch.first; place < batch.end; place++)
            left = max32(left, report_at(all, place)->end - report_at(all, place)->eliminated);
    }
    return true;
}

/* Updates one wide front's columns from `limit` on by its pivots from `applied` on. */
static void update_beyond_alone(const struct pivoted_levels *all, int32_t place, int32_t applied,
                                int32_t limit)
{
    const struct tile panel = panel_in(all, place, all->subtree->block);
    const struct tile l =
        tile_block(&panel, 0, applied, panel.rows, report_at(all, place)->eliminated - applied);
    const scalar *d = all->subtree->block + record_of(all, place).d + 2 * (int64_t)applied;
    if (limit < panel.columns)
        device_update(all->device,
                      &(struct update){
                          {&l, {limit, panel.rows}}, {&l, {limit, panel.columns}}, d, .c = &panel});
}

/* Pivots on a batch of large fronts, round by round. It borrows solved_table(), which is not needed
 * until the end, for the count of each front's pivots before the present round. */
static bool pivot_large(const struct traversal *traversal, struct range batch)
{
    const struct pivoted_levels *all = &traversal->all;
    const struct range wide = wide_places(all->device, &all->subtree->levels, batch);
    const struct range others = {wide.end, batch.end};
    int32_t *applied = solved_table(all);
    for (int32_t round = 0; round * ROUND_COLUMNS < bounds_of(all, batch).columns; round++) {
        const int32_t limit = (round + 1) * ROUND_COLUMNS;
        int32_t left = 0;
        for (int32_t place = batch.first; place < batch.end; place++) {
            const int32_t done = round > 0 ? report_at(all, place)->eliminated : 0;
            left = max32(left, min32(limit, plan_at(all, place)->fully_summed) - done);
            applied[place - batch.first] = done;
        }
        if (!run_round(traversal, batch, round, left))
            return false;
        for (int32_t place = wide.first; place < wide.end; place++)
            update_beyond_alone(all, place, applied[place - batch.first], limit);
        const struct bounds most = bounds_of(all, others);
        if (limit < most.columns)
            run_pivoting(traversal, others, PIVOTING_BEYOND, round,
                         (int64_t)pieces(most.rows - limit, BLOCK) *
                             pieces(most.columns - limit, BLOCK));
    }
    return true;
}

/* Assembles the fronts of a batch, eliminates what the device can, and reads the reports. */
static bool pivot_batch(struct traversal *traversal, struct range batch)
{
    const struct bounds most = bounds_of(&traversal->all, batch);
    const bool are_small = most.rows <= ROUND_COLUMNS;
    run_assembly(traversal, batch, ASSEMBLY_LOAD,
                 are_small ? 1 : pieces(most.columns, PATCH_COLUMNS));
    if (!are_small)
        return pivot_large(traversal, batch);
    run_pivoting(traversal, batch,
                 PIVOTING_SETTLE | PIVOTING_OPEN | PIVOTING_CHOOSE | PIVOTING_APPLY |
                     PIVOTING_UPDATE | PIVOTING_REPEAT | PIVOTING_REPORT,
                 0, 1);
    return copy_reports(&traversal->all, batch, false);
}

/* C = -L21 D L21^T for one wide front, behind the columns that it delays. */
static void contribute_alone(const struct pivoted_levels *all, int32_t place)
{
    const struct batched_pivoting *subtree = all->subtree;
    const struct tile panel = panel_in(all, place, subtree->block);
    if (panel.rows == panel.columns)
        return;
    const bool is_root = is_root_of(subtree->levels.range, front_at(&subtree->levels, place));
    const struct tile l = tile_block(&panel, 0, 0, panel.rows, report_at(all, place)->eliminated);
    const struct tile outgoing = packed_tile((is_root ? subtree->output : subtree->scratch) +
                                                 plan_at(all, place)->contribution,
                                             (struct range){l.columns, l.rows});
    const struct tile c = packed_from(&outgoing, panel.columns);
    const struct span cb = {&l, tile_rows(&c)};
    device_update(all->device, &(struct update){cb, cb, subtree->block + record_of(all, place).d,
                                                &c, .overwrite = true});
}

static void contribute_batch(struct traversal *traversal, struct range batch)
{
    const struct pivoted_levels *all = &traversal->all;
    const struct range wide = wide_places(all->device, &all->subtree->levels, batch);
    const struct range others = {wide.end, batch.end};
    const struct bounds most = bounds_of(all, batch);
    const bool are_small = most.rows <= ROUND_COLUMNS;
    const int64_t blocks = pieces(bounds_of(all, others).cb, BLOCK);
    for (int32_t place = wide.first; place < wide.end; place++)
        contribute_alone(all, place);
    run_pivoting(traversal, others, PIVOTING_CONTRIBUTE, 0,
                 are_small ? blocks > 0 : blocks * blocks);
    run_assembly(traversal, batch, ASSEMBLY_FINISH,
                 are_small ? most.cb > 0 : pieces(most.cb, PATCH_COLUMNS));
}

static bool run_level(struct traversal *traversal, struct range level)
{
    struct pivoted_levels *all = &traversal->all;
    const struct levels *levels = &all->subtree->levels;
    const int64_t failed = all->totals.failed;
    if (!plan_level(all, level) || !upload_plans(all, level))
        return false;
    FOR_BATCHES (batch, levels, level)
        if (!pivot_batch(traversal, batch))
            return false;
    if (!finish_leftovers(all, level))
        return false;
    if (all->totals.failed > failed) {
        if (!place_contributions(all, level) || !upload_plans(all, level) ||
            !copy_reports(all, level, true))
            return false;
        run_assembly(traversal, level, ASSEMBLY_SWAP,
                     pieces(bounds_of(all, level).columns, THREADS));
    }
    FOR_BATCHES (batch, levels, level)
        contribute_batch(traversal, batch);
    return true;
}

/* Writes the outcomes and D at the head of both blocks, and fetches the largest |l|. */
static bool close_subtree(struct traversal *traversal)
{
    struct pivoted_levels *all = &traversal->all;
    const struct batched_pivoting *subtree = all->subtree;
    const struct range nodes = subtree->levels.range;
    struct outcome *outcomes = (struct outcome *)subtree->host_block;
    int32_t *solved = solved_table(all);
    int32_t eliminated = 0;
    for (int32_t s = nodes.first; s < nodes.end; s++) {
        const int32_t place = subtree->levels.batches[s].place;
        const struct front_plan *plan = plan_at(all, place);
        const struct front_report *report = report_at(all, place);
        outcomes[s - nodes.first] = (struct outcome){plan->fully_summed, report->eliminated,
                                                     plan->record * (int64_t)sizeof(scalar)};
        solved[s - nodes.first] = eliminated;
        eliminated += report->eliminated;
    }
    if (!copy_table(all, solved, solved + range_size(nodes), true))
        return false;
    run_assembly(traversal, nodes, ASSEMBLY_CLOSE, 1);
    real *largest = (scalar *)subtree->host_scratch + all->scratch.largest;
    const int32_t folded = min32(THREADS, range_size(nodes));
    if (!copy_table(all, largest, largest + folded, false))
        return false;
    for (int32_t e = 0; e < folded; e++)
        all->totals.largest = max_real(all->totals.largest, largest[e]);
    return device_download(all->device, subtree_d(nodes, subtree->host_block),
                           subtree_d(nodes, subtree->block), 2 * sizeof(scalar) * eliminated);
}

struct pivoted_totals device_pivoted_subtree(struct device *device,
                                             const struct batched_pivoting *subtree,
                                             struct pivoted_room *room)
{
    const struct levels *levels = &subtree->levels;
    struct traversal traversal = {.all = {.device = device,
                                          .subtree = subtree,
                                          .room = room,
                                          .scratch = scratch_layout_of(levels->range, room),
                                          .block_used = head_size(levels),
                                          .totals.ending = PIVOTED_STOPPED}};
    prepare(&traversal);
    struct range level = level_around(levels, levels->range.first);
    while (range_size(level) > 0 && run_level(&traversal, level))
        level = level_around(levels, level.end);
    if (range_size(level) == 0 && close_subtree(&traversal))
        traversal.all.totals.ending = PIVOTED_DONE;
    return traversal.all.totals;
}
