#include "lib/solve/sweeps.h"

#include <string.h>

/* A sweep is bound by memory, so it is worth tasks later than a factorization: only from this many
 * entries of L, counting four right-hand sides as one more pass over them. */
static const double LEAST_PARALLEL_ENTRIES = 2e6;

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
    const int32_t level = unit->level - k;
    return (struct place){flow->job, unit->nodes.end - 1,
                          flow->sweep.direction == FORWARD ? level : flow->plan->top_level - level};
}

static void sweep_subtree(const struct flow *flow, int32_t u)
{
    struct data *segment = flow->work->vector[u].data;
    struct part *part = &flow->layout->part[u];
    const struct subtree_vectors vectors = {
        .x = &segment[SUBTREE_X],
        .outgoing = part->outgoing > 0 ? &segment[SUBTREE_OUTGOING] : NULL,
        .stack = &flow->work->stack,
        .stack_rows = flow->work->stack_rows};
    submit_sweep_subtree(place_of(flow, u, 0), flow->sweep, &flow->layout->inputs,
                         flow->plan->unit[u].nodes, &part->l, vectors);
}

static void exchange_with_parent(const struct flow *flow, int32_t u)
{
    const struct unit *unit = &flow->plan->unit[u];
    struct part *part = &flow->layout->part[u];
    if (unit->parent < 0)
        return;
    const struct tiles vector = flow->work->vector[u];
    const int32_t own = unit->pruned ? SUBTREE_OUTGOING : part->grid.block_columns;
    submit_sweep_between(place_of(flow, unit->parent, 0), flow->sweep, &part->map,
                         (struct tiles){vector.data + own, vector.count - own},
                         flow->work->vector[unit->parent]);
}

static void forward_node(const struct flow *flow, int32_t u)
{
    const struct part *part = &flow->layout->part[u];
    struct data *x = flow->work->vector[u].data;
    for (int32_t k = 0; k < part->panels; k++) {
        const struct panel *panel = &part->panel[k];
        submit_sweep_diagonal(place_of(flow, u, k), flow->sweep, panel_tile(panel, k), &x[k]);
        for (int32_t i = k + 1; i < part->grid.block_rows; i++)
            submit_sweep_update(place_of(flow, u, min32(i, part->grid.block_columns)), flow->sweep,
                                panel_tile(panel, i), &x[k], &x[i]);
    }
}

static void backward_node(const struct flow *flow, int32_t u)
{
    const struct part *part = &flow->layout->part[u];
    struct data *x = flow->work->vector[u].data;
    for (int32_t k = part->panels - 1; k >= 0; k--) {
        const struct panel *panel = &part->panel[k];
        for (int32_t i = part->grid.block_rows - 1; i > k; i--)
            submit_sweep_update(place_of(flow, u, k), flow->sweep, panel_tile(panel, i), &x[k],
                                &x[i]);
        submit_sweep_diagonal(place_of(flow, u, k), flow->sweep, panel_tile(panel, k), &x[k]);
    }
}

static void submit_forward(struct job *job, void *context)
{
    struct flow *flow = context;
    flow->job = job;
    for (int32_t u = 0; u < flow->plan->units; u++) {
        if (flow->plan->unit[u].pruned)
            sweep_subtree(flow, u);
        else
            forward_node(flow, u);
        exchange_with_parent(flow, u);
    }
}

static void submit_backward(struct job *job, void *context)
{
    struct flow *flow = context;
    flow->job = job;
    for (int32_t u = flow->plan->units - 1; u >= 0; u--) {
        exchange_with_parent(flow, u);
        if (flow->plan->unit[u].pruned)
            sweep_subtree(flow, u);
        else
            backward_node(flow, u);
    }
}

/* The forward sweep adds into the outer rows of the nodes above the pruning line. */
static void clear_outer_rows(const struct flow *flow)
{
    for (int32_t u = 0; u < flow->plan->units; u++) {
        const struct grid *grid = &flow->layout->part[u].grid;
        for (int32_t i = grid->block_columns; i < grid->block_rows; i++) {
            const struct tile *segment = &flow->work->vector[u].data[i].tile;
            memset(segment->a, 0, tile_doubles(*segment) * sizeof(double));
        }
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
    job.progress = (struct progress){0};
    job.top_priority = flow.plan->top_level;
    if (job.runtime == RUNTIME_AUTO && entries * (1 + work->width / 4.0) < LEAST_PARALLEL_ENTRIES)
        job.runtime = RUNTIME_INLINE;
    if (direction == FORWARD)
        clear_outer_rows(&flow);
    struct job_report report;
    return job_run(&job, direction == FORWARD ? submit_forward : submit_backward, &flow, &report);
}
