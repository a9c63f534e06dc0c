/* The triangular solves L y = b and L^T x = y, each as a sequential task flow: a sweep over the
 * assembly tree.
 *
 * The forward sweep goes in postorder. For each block column k of a tiled front it computes
 *
 *     x(k) = L(k,k)^-1 x(k),   x(i) -= L(i,k) x(k) for i > k,
 *
 * and then adds the rows that the front did not eliminate into its parent's. The backward sweep
 * goes in the reverse order. A front copies those rows from its parent, and then computes
 *
 *     x(k) -= L(i,k)^T x(i) for i > k,   x(k) = L(k,k)^-T x(k).
 *
 * A subtree below the pruning line is one task in each sweep. Each x(i) is a segment of the
 * workspace; see lib/storage/workspace.h. */
#include "lib/triangular/sweeps.h"

#include <string.h>

/* A sweep is bound by memory, so tasks pay only on larger problems than in a factorization. By
 * default it runs on the calling thread below this many entries of L, where every four right-hand
 * sides count as one more pass over them. */
static const double LEAST_PARALLEL_ENTRIES = 4e5;

/* The seconds that MPI's thread may sleep between polls. They are few, because many transfers of a
 * sweep lie on its critical path. */
static const double POLLING_INTERVAL = 2e-5;

struct sweep_driver {
    struct job *job;
    struct sweep sweep;
    const struct plan *plan;
    struct layout *layout;
    struct workspace *work;
    const struct whole_solve *whole; /* or null */
};

/* The attributes of a task at block column k of unit u, which runs at the unit's home. Its priority
 * grows with the distance from the root in the forward sweep, which ends there, and falls with it
 * in the backward sweep, which starts there. */
static struct task_attributes attributes_of(const struct sweep_driver *driver, int32_t u, int32_t k)
{
    const struct unit *unit = &driver->plan->unit[u];
    const int32_t level = max32(0, unit->level - k);
    return (struct task_attributes){
        driver->job, unit->nodes.end - 1,
        driver->sweep.direction == FORWARD ? level : driver->plan->top_level - level, NULL,
        unit_home(&driver->layout->placement, u)};
}

/* The same attributes for a task that reads a tile of L. It runs at the tile's home, so that the
 * vectors move between ranks and the factor never does. */
static struct task_attributes attributes_at(const struct sweep_driver *driver, int32_t u, int32_t k,
                                            const struct data *tile)
{
    struct task_attributes attributes = attributes_of(driver, u, k);
    if (tile->home.is_set)
        attributes.home = tile->home;
    return attributes;
}

/* Sends segments back to the home of unit u, where the next stage of the sweep expects them. */
static void recall(const struct sweep_driver *driver, int32_t u, struct tiles segments)
{
    for (int32_t i = 0; i < segments.count; i++)
        data_return_home(attributes_of(driver, u, 0), &segments.data[i]);
}

static void sweep_subtree(const struct sweep_driver *driver, int32_t u)
{
    struct data *segment = driver->work->vector[u].data;
    struct part *part = &driver->layout->part[u];
    struct workspace *work = driver->work;
    const bool may_offload = work->has_table && job_has_devices(driver->job);
    const struct swept_subtree subtree = {
        .nodes = driver->plan->unit[u].nodes,
        .l = &part->l,
        .pivoted = driver->layout->pivoted,
        .eliminated = part->eliminated,
        .x = &segment[SUBTREE_X],
        .outgoing = part->outgoing > 0 ? &segment[SUBTREE_OUTGOING] : NULL,
        .stack_rows = work->stack_rows,
        .stack = may_offload ? &work->vectors[is_owned(&driver->plan->unit[u])] : &work->stack,
        .table = may_offload ? &work->table : NULL};
    submit_sweep_subtree(attributes_of(driver, u, 0), driver->sweep, &driver->layout->inputs,
                         &subtree);
}

/* Going forward, adds the delayed and contribution-block rows of unit u into its parent's segments.
 * Going backward, copies them from there. */
static void exchange_with_parent(const struct sweep_driver *driver, int32_t u)
{
    const struct unit *unit = &driver->plan->unit[u];
    struct part *part = &driver->layout->part[u];
    if (unit->parent < 0 || !(unit_is_here(&driver->layout->placement, u) ||
                              unit_is_here(&driver->layout->placement, unit->parent)))
        return;
    const struct tiles vector = driver->work->vector[u];
    const int32_t own = unit->pruned ? SUBTREE_OUTGOING : part->tiling.block_columns;
    struct outgoing outgoing = {.cb = {vector.data + own, vector.count - own}};
    if (!unit->pruned) {
        outgoing.last = panel_segment(driver->work, driver->layout, u, part->panels - 1);
        outgoing.delayed = part->delayed;
    }
    submit_sweep_between(attributes_of(driver, unit->parent, 0), driver->sweep, &part->map,
                         outgoing, driver->work->vector[unit->parent]);
    if (driver->sweep.direction == BACKWARD) {
        recall(driver, u, (struct tiles){outgoing.last, outgoing.delayed > 0});
        recall(driver, u, outgoing.cb);
    }
}

/* In LDL^T, gathers the fully summed rows of panel p into the panel's own segment, in pivot order.
 * They come from the panel before, if it left any over, and from the front's block, if p is the
 * first panel in that block. The backward sweep scatters them back. */
static void permute(const struct sweep_driver *driver, int32_t u, int32_t p)
{
    const struct panel *panel = &driver->layout->part[u].panel[p];
    if (!panel->pivots)
        return;
    struct data *segment = panel_segment(driver->work, driver->layout, u, p);
    const bool has_leftovers = p > 0 && panel_leftovers(panel - 1) > 0;
    const bool is_fresh = p == 0 || panel[-1].block < panel->block;
    submit_sweep_permute(attributes_of(driver, u, panel->block), driver->sweep, panel->pivots,
                         segment, has_leftovers ? segment - 1 : NULL,
                         is_fresh ? &driver->work->vector[u].data[panel->block] : NULL);
}

static void forward_node(const struct sweep_driver *driver, int32_t u)
{
    const struct part *part = &driver->layout->part[u];
    struct data *x = driver->work->vector[u].data;
    for (int32_t p = 0; p < part->panels; p++) {
        const struct panel *panel = &part->panel[p];
        struct data *own = panel_segment(driver->work, driver->layout, u, p);
        permute(driver, u, p);
        if (panel->eliminated == 0)
            continue;
        submit_sweep_diagonal(attributes_at(driver, u, panel->block, panel->tiles.data),
                              driver->sweep, panel->tiles.data, own);
        for (int32_t i = panel->block + 1; i < part->tiling.block_rows; i++)
            submit_sweep_update(attributes_at(driver, u, min32(i, part->tiling.block_columns),
                                              panel_tile(panel, i)),
                                driver->sweep, panel_tile(panel, i), own, &x[i]);
    }
}

static void backward_node(const struct sweep_driver *driver, int32_t u)
{
    const struct part *part = &driver->layout->part[u];
    struct data *x = driver->work->vector[u].data;
    for (int32_t p = part->panels - 1; p >= 0; p--) {
        const struct panel *panel = &part->panel[p];
        struct data *own = panel_segment(driver->work, driver->layout, u, p);
        if (panel->eliminated > 0) {
            for (int32_t i = part->tiling.block_rows - 1; i > panel->block; i--)
                submit_sweep_update(attributes_at(driver, u, panel->block, panel_tile(panel, i)),
                                    driver->sweep, panel_tile(panel, i), own, &x[i]);
            submit_sweep_diagonal(attributes_at(driver, u, panel->block, panel->tiles.data),
                                  driver->sweep, panel->tiles.data, own);
        }
        permute(driver, u, p);
    }
}

static void sweep_unit(const struct sweep_driver *driver, int32_t u)
{
    if (!unit_concerns_us(&driver->layout->placement, u))
        return;
    if (driver->plan->unit[u].pruned) {
        sweep_subtree(driver, u);
        return;
    }
    (driver->sweep.direction == FORWARD ? forward_node : backward_node)(driver, u);
    recall(driver, u, driver->work->vector[u]);
}

/* The segments of unit u: those of its front and, in LDL^T, then one for each panel. */
static struct tiles all_segments(const struct sweep_driver *driver, int32_t u)
{
    const struct tiles vector = driver->work->vector[u];
    const int32_t panels = driver->layout->pivoted ? driver->layout->part[u].panels : 0;
    return (struct tiles){vector.data, vector.count + panels};
}

/* Starts a sweep's job: pins the workspace, and records that each segment's latest value is at its
 * home. */
static struct sweep_driver *begin(struct job *job, void *context)
{
    struct sweep_driver *driver = context;
    driver->job = job;
    job_pin(job, driver->work->rows, driver->work->bytes);
    for (int32_t u = 0; u < driver->plan->units; u++) {
        const struct tiles vector = all_segments(driver, u);
        for (int32_t i = 0; i < vector.count; i++)
            vector.data[i].owner = vector.data[i].home.rank;
    }
    return driver;
}

static void submit_sweep(struct sweep_driver *driver, enum direction direction)
{
    driver->sweep.direction = direction;
    for (int32_t u = 0; direction == FORWARD && u < driver->plan->units; u++) {
        sweep_unit(driver, u);
        exchange_with_parent(driver, u);
    }
    for (int32_t u = driver->plan->units - 1; direction == BACKWARD && u >= 0; u--) {
        exchange_with_parent(driver, u);
        sweep_unit(driver, u);
    }
}

static void submit_one_way(struct job *job, void *context)
{
    struct sweep_driver *driver = begin(job, context);
    submit_sweep(driver, driver->sweep.direction);
}

static void submit_divisions(const struct sweep_driver *driver)
{
    const struct run_rows *rows = driver->work->run_rows;
    for (int32_t u = 0; u < driver->plan->units; u++) {
        struct part *part = &driver->layout->part[u];
        const bool pruned = driver->plan->unit[u].pruned;
        for (int32_t r = 0; r < storage_runs(driver->layout, u); r++, rows++)
            if (rows->run.count > 0)
                submit_sweep_divide(attributes_of(driver, u, 0),
                                    pruned ? &part->l : part->panel[r].pivots, rows->run.d,
                                    rows->run.count,
                                    pruned ? &driver->work->vector[u].data[SUBTREE_X]
                                           : panel_segment(driver->work, driver->layout, u, r));
    }
}

/* The leading segments of unit u, which hold its fully summed rows. */
static struct tiles own_segments(const struct sweep_driver *driver, int32_t u)
{
    const bool pruned = driver->plan->unit[u].pruned;
    return (struct tiles){driver->work->vector[u].data,
                          pruned ? 1 : driver->layout->part[u].tiling.block_columns};
}

static struct task_attributes on_residual_device(const struct sweep_driver *driver)
{
    return (struct task_attributes){
        driver->job, driver->plan->unit[driver->plan->units - 1].nodes.end - 1,
        driver->plan->top_level, .home = {true, driver->layout->placement.rank, RESIDUAL_DEVICE}};
}

/* Moves whole vectors into the segments of a Cholesky factor, or out of them. */
static void submit_moves(const struct sweep_driver *driver, enum direction direction,
                         struct data *whole)
{
    for (int32_t u = 0, first = 0; u < driver->plan->units; u++) {
        const struct tiles own = own_segments(driver, u);
        for (int32_t i = 0; i < own.count; first += own.data[i++].tile.columns)
            submit_sweep_move(on_residual_device(driver), direction, &driver->layout->inputs, first,
                              &own.data[i], whole);
    }
}

/* Tells the runtime which segments the host will not read. */
static void spend_segments(const struct sweep_driver *driver)
{
    for (int32_t u = 0; u < driver->plan->units; u++) {
        const struct tiles vector = all_segments(driver, u);
        for (int32_t i = driver->whole ? 0 : own_segments(driver, u).count; i < vector.count; i++)
            data_spend(&vector.data[i]);
    }
}

static void submit_both_ways(struct job *job, void *context)
{
    struct sweep_driver *driver = begin(job, context);
    const struct whole_solve *whole = driver->whole;
    if (whole) {
        job_keep_resident(job, 0); /* the whole vectors, which take little room */
        submit_moves(driver, FORWARD, whole->in);
    }
    submit_sweep(driver, FORWARD);
    if (driver->layout->pivoted)
        submit_divisions(driver);
    submit_sweep(driver, BACKWARD);
    if (whole) {
        submit_moves(driver, BACKWARD, whole->out);
        submit_residual(on_residual_device(driver), &driver->layout->inputs, &whole->measured);
    }
    spend_segments(driver);
}

/* Zeroes the delayed and the contribution-block rows of this rank's tiled fronts, which the forward
 * sweep adds into. A front's segments are contiguous in memory. */
static void clear_foreign_rows(const struct sweep_driver *driver)
{
    const int64_t row_bytes = driver->work->row_bytes;
    for (int32_t u = 0; u < driver->plan->units; u++) {
        const struct part *part = &driver->layout->part[u];
        if (!unit_is_here(&driver->layout->placement, u))
            continue;
        char *rows = driver->work->vector[u].data->tile.items;
        memset(rows, 0, part->received * row_bytes);
        memset(rows + part->tiling.columns * row_bytes, 0,
               (part->tiling.rows - part->tiling.columns) * row_bytes);
    }
}

/* The cast is safe in concurrent solves: all that is written in the layout is its handles, which
 * are registered on demand under the runtime's lock. */
static struct sweep_driver driver_of(const spica_factor *factor, struct workspace *work,
                                     enum direction direction)
{
    return (struct sweep_driver){.sweep = {direction, work->width},
                                 .plan = &factor->analysis->plan,
                                 .layout = (struct layout *)&factor->layout,
                                 .work = work};
}

/* Runs a job that starts with the sweep in the driver's direction. */
static spica_status run(const spica_factor *factor, struct sweep_driver *driver,
                        void (*submit)(struct job *, void *))
{
    const bool forward = driver->sweep.direction == FORWARD;
    const double entries = (double)driver->plan->l_size * (1 + driver->sweep.width / 4.0);
    struct job_settings job = factor_job(factor);
    job.workers.prefers_openmp = !factor->layout.is_on_devices; /* its tasks are short */
    job.progress = (struct progress){0};
    job.polling_interval = POLLING_INTERVAL;
    job.top_priority = driver->plan->top_level;
    if (factor->trial_profiles)
        job.profile = &factor->trial_profiles[forward ? PROFILE_FORWARD : PROFILE_BACKWARD];
    if (job.runtime == RUNTIME_AUTO && !job.offload_all && !factor->layout.is_on_devices &&
        entries < LEAST_PARALLEL_ENTRIES)
        job.runtime = RUNTIME_INLINE;
    if (forward)
        clear_foreign_rows(driver);
    struct job_report report;
    return job_run(&job, submit, driver, &report);
}

spica_status sweep_run(const spica_factor *factor, struct workspace *work, enum direction direction)
{
    struct sweep_driver driver = driver_of(factor, work, direction);
    return run(factor, &driver, submit_one_way);
}

bool sweeps_share_job(const spica_factor *factor)
{
    return factor->layout.is_on_devices && factor->analysis->schur.count == 0;
}

spica_status sweep_both_ways(const spica_factor *factor, struct workspace *work,
                             const struct whole_solve *whole)
{
    struct sweep_driver driver = driver_of(factor, work, FORWARD);
    driver.whole = whole;
    return run(factor, &driver, submit_both_ways);
}
