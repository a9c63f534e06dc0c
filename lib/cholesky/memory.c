/* Allocates a Cholesky factor. L lies in one arena, whose pages are first touched by the tasks that
 * fill them. */
#include "lib/cholesky/cholesky.h"

#include "base/memory.h"
#include "base/status.h"

/* On a cluster, a budget for temporary buffers (copies of remote tiles, and partial sums) limits
 * how far submission runs ahead of the tasks. It is 1 / HELD_PER_BUDGET of the rank's part of L,
 * plus the subtrees' output buffers, plus LEAST_BUDGET_TILES tiles. */
enum { HELD_PER_BUDGET = 8, LEAST_BUDGET_TILES = 16 };

/* Takes `entries` entries from the arena at `*next`, or returns null if `home` is another rank. */
static void *carve(const struct layout *layout, struct home home, int64_t entries, char **next)
{
    if (!home_is_here(&layout->placement, home))
        return NULL;
    char *start = *next;
    *next += entries * layout->entry_bytes;
    return start;
}

/* Adds the panels of node u to the layout. Every tile gets a shape and a home, and this rank's
 * tiles get memory too. `next` is as for place_units(); a diagonal tile may visit a core. */
static spica_status place_tiles(struct layout *layout, int32_t u, char *next[2])
{
    const struct plan *plan = &layout->analysis->plan;
    struct part *part = &layout->part[u];
    part->tiling = plan->unit[u].tiling;
    for (int32_t k = 0; k < part->tiling.block_columns; k++) {
        struct panel *panel = layout_add_panel(layout, u, k);
        if (!panel)
            return SPICA_ERROR_MEMORY;
        panel->eliminated = plan->unit[u].is_schur ? 0 : range_size(tiling_block(&part->tiling, k));
        for (int32_t i = k; i < part->tiling.block_rows; i++) {
            const struct home home = tile_home(&layout->placement, u, i, k);
            struct tile tile = tiling_tile(&part->tiling, i, k);
            tile.items =
                carve(layout, home, tile_entries(tile), &next[is_owned(&plan->unit[u]) && i > k]);
            *panel_tile(panel, i) = data_migrating_from(home, data_tile(tile, layout->entry_bytes));
            panel_tile(panel, i)->resident = true;
        }
    }
    return SPICA_OK;
}

/* next[true] is where the blocks that devices own go, and next[false] all others. */
static spica_status place_units(struct layout *layout, char *next[2])
{
    const struct plan *plan = &layout->analysis->plan;
    for (int32_t u = 0; u < plan->units; u++) {
        const struct unit *unit = &plan->unit[u];
        if (unit->pruned) {
            const struct home home = unit_home(&layout->placement, u);
            void *l = carve(layout, home, unit->l_size, &next[is_owned(unit)]);
            layout->part[u].l = data_array(l, unit->l_size, layout->entry_bytes);
            layout->part[u].l.home = home;
            layout->part[u].l.resident = true;
        } else {
            TRY(place_tiles(layout, u, next));
        }
        layout->part[u].eliminated = unit->is_schur ? 0 : range_size(unit->columns);
        TRY(layout_connect(layout, u, 0));
    }
    return SPICA_OK;
}

/* Sets up the temporary buffers for a factor on several ranks. The subtrees' outputs get no
 * permanent memory, since a rank needs each only until it has been sent or assembled. */
static void prepare_for_ranks(struct cholesky *cholesky, int64_t output_size)
{
    const struct plan *plan = &cholesky->layout->analysis->plan;
    const int64_t entry_bytes = cholesky->layout->entry_bytes;
    cholesky->temporary_budget =
        cholesky->arena_bytes / HELD_PER_BUDGET +
        (output_size + LEAST_BUDGET_TILES * (int64_t)plan->tile * plan->tile) * entry_bytes;
    heap_create(&cholesky->temporaries,
                min64(cholesky->temporary_budget, plan->l_size * entry_bytes));
    cholesky->is_spread = true;
    for (int32_t u = 0; u < plan->units; u++)
        cholesky->output[cholesky->outputs++] =
            data_migrating_from(unit_home(&cholesky->layout->placement, u),
                                data_array(NULL, plan->unit[u].output_size, entry_bytes));
}

/* Sizes the stacks for the postorder and, unless `batches` is null, for the order of the levels,
 * whose offsets it then sets. */
static void make_stacks(struct cholesky *cholesky, struct batch_entry *batches)
{
    const spica_analysis *analysis = cholesky->layout->analysis;
    const struct plan *plan = &analysis->plan;
    int64_t size[2] = {0, 0};
    int owners = 1;
    for (const struct unit *unit = plan->unit; unit < plan->unit + plan->units; unit++) {
        const int64_t by_levels = unit->pruned && batches
                                      ? plan_level_stack(analysis->tree.node, unit->nodes, batches)
                                      : 0;
        size[is_owned(unit)] = max64(size[is_owned(unit)], max64(unit->stack_size, by_levels));
        owners = max32(owners, unit->device + 1);
    }
    for (int owned = 0; owned < 2; owned++) {
        data_unregister(&cholesky->stack[owned]);
        cholesky->stack[owned] = data_scratch(size[owned] * cholesky->layout->entry_bytes);
    }
    cholesky->stack[true].most_workers = owners;
    cholesky->has_level_stacks = batches != NULL;
}

/* The entries that stay on the device that owns a unit. */
static int64_t entries_on_owner(const struct unit *unit)
{
    int64_t entries = unit->l_size + unit->output_size;
    for (int32_t k = 0; k < unit->tiling.block_columns; k++)
        entries -= tile_entries(tiling_tile(&unit->tiling, k, k));
    return entries;
}

spica_status cholesky_create(struct cholesky *cholesky, struct layout *layout)
{
    const struct plan *plan = &layout->analysis->plan;
    const bool is_spread = plan->ranks > 1;
    int64_t output_size = 0, owned_size = 0;
    int32_t tallest = 0;
    for (int32_t o = 0; o < plan->outputs; o++)
        output_size += plan->output_size[o];
    for (const struct unit *unit = plan->unit; unit < plan->unit + plan->units; unit++) {
        tallest = max32(tallest, unit->tiling.block_rows);
        owned_size += is_owned(unit) ? entries_on_owner(unit) : 0;
    }
    const int64_t size =
        plan_held(plan, layout->placement.rank, false) + (is_spread ? 0 : output_size);
    *cholesky = (struct cholesky){
        .layout = layout,
        .output = allocate_zeroed(is_spread ? plan->units : plan->outputs, sizeof(struct data)),
        .initialized = allocate(plan->units, sizeof(bool)),
        .touched = allocate(tallest, sizeof(bool)),
        .targets = allocate(max32(tallest, WIDE_TARGETS), sizeof(struct data *)),
        .arena = allocate_aligned(size, layout->entry_bytes),
        .arena_bytes = size * layout->entry_bytes,
        .shared_bytes = (size - owned_size) * layout->entry_bytes,
    };
    if (!cholesky->output || !cholesky->initialized || !cholesky->touched || !cholesky->targets ||
        !cholesky->arena)
        return SPICA_ERROR_MEMORY;

    if (plan->sequence) {
        cholesky->values = allocate_zeroed(plan->units, sizeof *cholesky->values);
        if (!cholesky->values)
            return SPICA_ERROR_MEMORY;
        cholesky->slices = plan->units;
    }
    make_stacks(cholesky, NULL);
    char *next[2] = {cholesky->arena, (char *)cholesky->arena + cholesky->shared_bytes};
    TRY(place_units(layout, next));
    if (is_spread)
        prepare_for_ranks(cholesky, output_size);
    for (; !is_spread && cholesky->outputs < plan->outputs; cholesky->outputs++) {
        const int64_t entries = plan->output_size[cholesky->outputs];
        char **start = &next[cholesky->outputs >= plan->shared_outputs];
        cholesky->output[cholesky->outputs] = data_array(*start, entries, layout->entry_bytes);
        *start += entries * layout->entry_bytes;
    }
    return update_routes_create(&cholesky->routes, layout);
}

/* Describes each node's values anew, which drops the devices' copies of the old ones. */
static void slice_values(struct cholesky *cholesky)
{
    const struct layout *layout = cholesky->layout;
    const int64_t *start = layout->analysis->pattern.start;
    for (int32_t u = 0; u < cholesky->slices; u++) {
        const struct range columns = layout->analysis->plan.unit[u].columns;
        char *first =
            (char *)layout->inputs.values.tile.items + start[columns.first] * layout->entry_bytes;
        data_unregister_no_coherency(&cholesky->values[u]);
        cholesky->values[u] =
            data_constant(first, start[columns.end] - start[columns.first], layout->entry_bytes);
    }
}

void cholesky_begin(struct cholesky *cholesky, struct job *job)
{
    struct inputs *inputs = &cholesky->layout->inputs;
    layout_begin(cholesky->layout, job);
    job_pin(job, cholesky->arena, cholesky->shared_bytes);
    if (inputs->batches.bytes && !cholesky->has_level_stacks)
        make_stacks(cholesky, inputs->batches.tile.items);
    slice_values(cholesky);
    job_broadcast(job, &inputs->nodes);
    job_broadcast(job, &inputs->links);
    job_broadcast(job, &inputs->maps);
    memset(cholesky->initialized, 0, cholesky->layout->analysis->plan.units * sizeof(bool));
    update_routes_reset(&cholesky->routes);
}

void cholesky_free(struct cholesky *cholesky)
{
    for (int32_t o = 0; o < cholesky->outputs; o++)
        data_unregister(&cholesky->output[o]);
    for (int32_t u = 0; u < cholesky->slices; u++)
        data_unregister_no_coherency(&cholesky->values[u]);
    free(cholesky->values);
    data_unregister(&cholesky->stack[false]);
    data_unregister(&cholesky->stack[true]);
    if (cholesky->is_spread) {
        heap_unpin(&cholesky->temporaries);
        heap_destroy(&cholesky->temporaries);
    }
    update_routes_free(&cholesky->routes);
    memory_unpin(cholesky->arena);
    free(cholesky->output);
    free(cholesky->initialized);
    free(cholesky->touched);
    free(cholesky->targets);
    free(cholesky->arena);
    *cholesky = (struct cholesky){0};
}
