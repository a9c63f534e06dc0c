#include "lib/triangular/sweeps.h"

#include <string.h>

/* A sweep is bound by memory, so it is worth tasks later than a factorization: only from this many
 * entries of L, counting four right-hand sides as one more pass over them. */
static const double LEAST_PARALLEL_ENTRIES = 4e5;

/* The seconds that a transfer between ranks may wait. Many lie on the critical path. */
static const double PATIENCE = 2e-5;

struct flow {
    struct job *job;
    struct sweep sweep;
    const struct plan *plan;
    struct layout *layout;
    struct workspace *work;
};

/* The forward sweep ends at the root, and the backward sweep starts there. */
static struct place place_of(const struct flow *flow, int32_t u, int32_t k)
{
    const struct unit *unit = &flow->plan->unit[u];
    const int32_t level = max32(0, unit->level - k);
    return (struct place){flow->job, unit->nodes.end - 1,
                          flow->sweep.direction == FORWARD ? level : flow->plan->top_level - level,
                          NULL, layout_leader(flow->layout, u)};
}

/* The factor never moves: the vectors come to its tiles. */
static struct place place_at(const struct flow *flow, int32_t u, int32_t k, const struct data *tile)
{
    struct place place = place_of(flow, u, k);
    place.rank = layout_owner(flow->layout, u, tile);
    return place;
}

/* Between the parts of a sweep, a unit's segments are with its leader. */
static void recall(const struct flow *flow, int32_t u, struct tiles segments)
{
    for (int32_t i = 0; i < segments.count; i++)
        data_move(place_of(flow, u, 0), &segments.data[i]);
}

static void sweep_subtree(const struct flow *flow, int32_t u)
{
    struct data *segment = flow->work->vector[u].data;
    struct part *part = &flow->layout->part[u];
    const struct swept_subtree subtree = {
        .nodes = flow->plan->unit[u].nodes,
        .l = &part->l,
        .pivoted = flow->layout->pivoted,
        .eliminated = part->eliminated,
        .x = &segment[SUBTREE_X],
        .outgoing = part->outgoing > 0 ? &segment[SUBTREE_OUTGOING] : NULL,
        .stack = &flow->work->stack,
        .stack_rows = flow->work->stack_rows};
    submit_sweep_subtree(place_of(flow, u, 0), flow->sweep, &flow->layout->inputs, &subtree);
}

static void exchange_with_parent(const struct flow *flow, int32_t u)
{
    const struct unit *unit = &flow->plan->unit[u];
    struct part *part = &flow->layout->part[u];
    if (unit->parent < 0 ||
        !(layout_leads(flow->layout, u) || layout_leads(flow->layout, unit->parent)))
        return;
    const struct tiles vector = flow->work->vector[u];
    const int32_t own = unit->pruned ? SUBTREE_OUTGOING : part->grid.block_columns;
    struct outgoing outgoing = {.outer = {vector.data + own, vector.count - own}};
    if (!unit->pruned) {
        outgoing.last = panel_segment(flow->work, flow->layout, u, part->panels - 1);
        outgoing.delayed = part->delayed;
    }
    submit_sweep_between(place_of(flow, unit->parent, 0), flow->sweep, &part->map, outgoing,
                         flow->work->vector[unit->parent]);
    if (flow->sweep.direction == BACKWARD) {
        recall(flow, u, (struct tiles){outgoing.last, outgoing.delayed > 0});
        recall(flow, u, outgoing.outer);
    }
}

/* Moves the candidates of a step of LDL^T into its segment, or back out. */
static void permute(const struct flow *flow, int32_t u, int32_t p)
{
    const struct panel *panel = &flow->layout->part[u].panel[p];
    if (!panel->pivots)
        return;
    struct data *segment = panel_segment(flow->work, flow->layout, u, p);
    const bool has_leftovers = p > 0 && panel_leftovers(panel - 1) > 0;
    const bool is_fresh = p == 0 || panel[-1].block < panel->block;
    submit_sweep_permute(place_of(flow, u, panel->block), flow->sweep, panel->pivots, segment,
                         has_leftovers ? segment - 1 : NULL,
                         is_fresh ? &flow->work->vector[u].data[panel->block] : NULL);
}

static void forward_node(const struct flow *flow, int32_t u)
{
    const struct part *part = &flow->layout->part[u];
    struct data *x = flow->work->vector[u].data;
    for (int32_t p = 0; p < part->panels; p++) {
        const struct panel *panel = &part->panel[p];
        struct data *own = panel_segment(flow->work, flow->layout, u, p);
        permute(flow, u, p);
        if (panel->eliminated == 0)
            continue;
        submit_sweep_diagonal(place_at(flow, u, panel->block, panel->tiles.data), flow->sweep,
                              panel->tiles.data, own);
        for (int32_t i = panel->block + 1; i < part->grid.block_rows; i++)
            submit_sweep_update(
                place_at(flow, u, min32(i, part->grid.block_columns), panel_tile(panel, i)),
                flow->sweep, panel_tile(panel, i), own, &x[i]);
    }
}

static void backward_node(const struct flow *flow, int32_t u)
{
    const struct part *part = &flow->layout->part[u];
    struct data *x = flow->work->vector[u].data;
    for (int32_t p = part->panels - 1; p >= 0; p--) {
        const struct panel *panel = &part->panel[p];
        struct data *own = panel_segment(flow->work, flow->layout, u, p);
        if (panel->eliminated > 0) {
            for (int32_t i = part->grid.block_rows - 1; i > panel->block; i--)
                submit_sweep_update(place_at(flow, u, panel->block, panel_tile(panel, i)),
                                    flow->sweep, panel_tile(panel, i), own, &x[i]);
            submit_sweep_diagonal(place_at(flow, u, panel->block, panel->tiles.data), flow->sweep,
                                  panel->tiles.data, own);
        }
        permute(flow, u, p);
    }
}

static void sweep_unit(const struct flow *flow, int32_t u)
{
    if (!layout_shares(flow->layout, u))
        return;
    if (flow->plan->unit[u].pruned) {
        sweep_subtree(flow, u);
        return;
    }
    (flow->sweep.direction == FORWARD ? forward_node : backward_node)(flow, u);
    recall(flow, u, flow->work->vector[u]);
}

static struct flow *begin(struct job *job, void *context)
{
    struct flow *flow = context;
    flow->job = job;
    job_pin(job, flow->work->rows, flow->work->bytes);
    for (int32_t u = 0; u < flow->plan->units; u++) {
        const struct tiles vector = flow->work->vector[u];
        const int32_t steps = flow->layout->pivoted ? flow->layout->part[u].panels : 0;
        for (int32_t i = 0; i < vector.count + steps; i++)
            vector.data[i].owner = layout_leader(flow->layout, u);
    }
    return flow;
}

static void submit_forward(struct job *job, void *context)
{
    const struct flow *flow = begin(job, context);
    for (int32_t u = 0; u < flow->plan->units; u++) {
        sweep_unit(flow, u);
        exchange_with_parent(flow, u);
    }
}

static void submit_backward(struct job *job, void *context)
{
    const struct flow *flow = begin(job, context);
    for (int32_t u = flow->plan->units - 1; u >= 0; u--) {
        exchange_with_parent(flow, u);
        sweep_unit(flow, u);
    }
}

/* The forward sweep adds into the delayed and the outer rows of the nodes above the pruning line.
 * A node's segments lie end to end. */
static void clear_foreign_rows(const struct flow *flow)
{
    const size_t row_bytes = flow->sweep.width * sizeof(double);
    for (int32_t u = 0; u < flow->plan->units; u++) {
        const struct part *part = &flow->layout->part[u];
        if (!layout_leads(flow->layout, u))
            continue;
        const struct tile *rows = &flow->work->vector[u].data->tile;
        memset(rows->a, 0, part->received * row_bytes);
        memset(tile_column(rows, part->grid.columns), 0,
               (part->grid.rows - part->grid.columns) * row_bytes);
    }
}

spica_status sweep_run(const spica_factor *factor, struct workspace *work, enum direction direction)
{
    /* Handles are registered on demand, under the runtime's lock; nothing else is written. */
    struct flow flow = {.sweep = {direction, work->width},
                        .plan = &factor->analysis->plan,
                        .layout = (struct layout *)&factor->layout,
                        .work = work};
    const double entries = (double)flow.plan->l_size;
    struct job_settings job = factor_job(factor);
    job.crew.prefers_openmp = true; /* its tasks are short */
    job.progress = (struct progress){0};
    job.patience = PATIENCE;
    job.top_priority = flow.plan->top_level;
    const int which = direction == FORWARD ? PROFILE_FORWARD : PROFILE_BACKWARD;
    job.profile = factor->trial_profiles ? &factor->trial_profiles[which] : NULL;
    if (job.runtime == RUNTIME_AUTO && !job.offload_all &&
        entries * (1 + work->width / 4.0) < LEAST_PARALLEL_ENTRIES)
        job.runtime = RUNTIME_INLINE;
    if (direction == FORWARD)
        clear_foreign_rows(&flow);
    struct job_report report;
    return job_run(&job, direction == FORWARD ? submit_forward : submit_backward, &flow, &report);
}
