/* Builds and frees the description of a factor: its panels, and the index maps between its
 * units. */
#include "lib/storage/layout.h"

#include "base/memory.h"

spica_status layout_create(struct layout *layout, const spica_analysis *analysis, bool pivoted,
                           void *values, int64_t entry_bytes)
{
    const struct tree *tree = &analysis->tree;
    const struct plan *plan = &analysis->plan;
    const int64_t slots = pattern_slots(&analysis->pattern);
    layout->analysis = analysis;
    layout->pivoted = pivoted;
    layout->entry_bytes = entry_bytes;
    layout->placement = (struct placement){plan, cluster_rank(analysis->settings.cluster), pivoted};
    layout->inputs = (struct inputs){
        .nodes = data_constant(tree->node, tree->nodes, sizeof *tree->node),
        .links = data_constant(plan->link, plan->links, sizeof *plan->link),
        .maps = data_constant(tree->maps, tree->maps_size, sizeof *tree->maps),
        .starts = data_constant(analysis->pattern.start, analysis->pattern.n + 1, sizeof(int64_t)),
        .front_rows = data_constant(tree->front_row, slots, sizeof *tree->front_row),
        .values = data_constant(values, slots, entry_bytes),
    };
    layout->part = allocate_zeroed(plan->units, sizeof *layout->part);
    return layout->part ? SPICA_OK : SPICA_ERROR_MEMORY;
}

int64_t layout_predicted_bytes(const struct layout *layout)
{
    return plan_held(&layout->analysis->plan, layout->placement.rank, layout->pivoted) *
           layout->entry_bytes;
}

void layout_outdate_values(struct layout *layout)
{
    data_unregister_no_coherency(&layout->inputs.values);
}

/* Lists the order in which a device takes the fronts of each subtree. */
static spica_status make_batches(struct layout *layout)
{
    const struct tree *tree = &layout->analysis->tree;
    const struct plan *plan = &layout->analysis->plan;
    struct batch_entry *batches = allocate_zeroed(tree->nodes, sizeof *batches);
    if (!batches)
        return SPICA_ERROR_MEMORY;
    for (const struct unit *unit = plan->unit; unit < plan->unit + plan->units; unit++)
        if (unit->pruned)
            order_levels(tree->node, unit->nodes, batches);
    layout->inputs.batches = data_constant(batches, tree->nodes, sizeof *batches);
    return SPICA_OK;
}

void layout_begin(struct layout *layout, struct job *job)
{
    if (job_has_devices(job) && !layout->inputs.batches.bytes && make_batches(layout) < 0)
        job_fail(job, SPICA_ERROR_MEMORY);
    layout->is_on_devices = job_keep_resident(job, (double)layout_predicted_bytes(layout)) &&
                            (job_offloads_all(job) || plan_has_owners(&layout->analysis->plan));
    job_pin(job, layout->inputs.values.tile.items, layout->inputs.values.bytes);
}

void layout_send_row_lists(struct layout *layout, struct job *job)
{
    const struct pattern *pattern = &layout->analysis->pattern;
    const struct symmetric a = pattern_matrix(pattern, NULL);
    struct inputs *inputs = &layout->inputs;
    if (!layout->is_on_devices || pattern->n == 0 || pattern_slots(pattern) > INT32_MAX)
        return;
    if (!inputs->row_lists.bytes) {
        int32_t *lists = allocate(row_lists_size(&a), sizeof *lists);
        if (!lists) {
            job_fail(job, SPICA_ERROR_MEMORY);
            return;
        }
        symmetric_row_lists(&a, pattern->position, lists);
        inputs->row_lists = data_constant(lists, row_lists_size(&a), sizeof *lists);
        inputs->order = data_constant(pattern->order, pattern->n, sizeof *pattern->order);
        inputs->variables = data_constant(a.row, pattern_slots(pattern), sizeof *a.row);
    }
    job_preload(job, &inputs->row_lists, RESIDUAL_DEVICE);
    job_preload(job, &inputs->order, RESIDUAL_DEVICE);
    job_preload(job, &inputs->variables, RESIDUAL_DEVICE);
}

/* Allocates a zeroed array, from the layout's heap if it has one. The heap spares a refactorization
 * these calls to malloc(). It is reset as a whole, so give() need not free its blocks. */
static void *take(const struct layout *layout, int64_t count, size_t size)
{
    return layout->heap ? heap_take_items(layout->heap, count, size) : allocate_zeroed(count, size);
}

static void give(const struct layout *layout, void *block)
{
    if (!layout->heap)
        free(block);
}

/* Makes room for one more panel. The array is full, and doubles, whenever the number of panels is a
 * power of two. */
static bool make_room_for_panel(const struct layout *layout, struct part *part)
{
    if (part->panels & (part->panels - 1))
        return true;
    struct panel *panels = take(layout, max32(1, 2 * part->panels), sizeof *panels);
    if (!panels)
        return false;
    if (part->panels > 0)
        memcpy(panels, part->panel, part->panels * sizeof *panels);
    give(layout, part->panel);
    part->panel = panels;
    return true;
}

struct panel *layout_add_panel(struct layout *layout, int32_t u, int32_t block)
{
    struct part *part = &layout->part[u];
    if (!make_room_for_panel(layout, part))
        return NULL;
    struct panel *panels = part->panel;
    const int32_t count = part->tiling.block_rows - block;
    struct data *data = take(layout, count + layout->pivoted, sizeof *data);
    if (!data)
        return NULL;
    panels[part->panels] = (struct panel){
        .block = block, .tiles = {data, count}, .pivots = layout->pivoted ? data + count : NULL};
    return &panels[part->panels++];
}

/* Counts the unit's outgoing rows and its roots. If `map` is not null, it also writes there the
 * array that struct part describes, for which the counts must be set already. */
static void list_outgoing(struct layout *layout, int32_t u, int32_t at, int32_t *map)
{
    const struct tree *tree = &layout->analysis->tree;
    const struct unit *unit = &layout->analysis->plan.unit[u];
    const struct outcome *outcomes = unit->pruned ? part_outcomes(layout, u) : NULL;
    struct part *part = &layout->part[u];
    int32_t *order = map ? map + part->outgoing : NULL;
    part->outgoing = part->roots = 0;
    for (int32_t s = unit->first_root; s >= 0 && s < unit->nodes.end;
         s = tree->node[s].next_sibling) {
        const struct node *node = &tree->node[s];
        const int32_t delayed =
            outcomes ? delayed_by(outcomes[s - unit->nodes.first]) : part->delayed;
        if (map) {
            map_outgoing(node, tree->maps, delayed, at, layout->part[unit->parent].received,
                         map + part->outgoing);
            order[part->roots] = delayed + contribution_rows(node);
        }
        at += delayed;
        part->outgoing += delayed + contribution_rows(node);
        part->roots++;
    }
}

void layout_count_outgoing(struct layout *layout, int32_t u)
{
    list_outgoing(layout, u, 0, NULL);
}

spica_status layout_connect(struct layout *layout, int32_t u, int32_t at)
{
    struct part *part = &layout->part[u];
    if (layout->analysis->plan.unit[u].parent < 0)
        return SPICA_OK;
    layout_count_outgoing(layout, u);
    const int64_t size = (int64_t)part->outgoing + part->roots;
    int32_t *map = take(layout, size, sizeof *map);
    if (!map)
        return SPICA_ERROR_MEMORY;
    list_outgoing(layout, u, at, map);
    part->map = data_constant(map, size, sizeof *map);
    return SPICA_OK;
}

static bool part_is_lost(const struct part *part)
{
    bool lost = data_is_lost(&part->l);
    for (int32_t p = 0; p < part->panels; p++)
        for (int32_t t = 0; t < part->panel[p].tiles.count; t++)
            lost |= data_is_lost(&part->panel[p].tiles.data[t]);
    return lost;
}

bool layout_is_lost(const struct layout *layout)
{
    for (int32_t u = 0; u < layout->analysis->plan.units; u++)
        if (part_is_lost(&layout->part[u]))
            return true;
    return false;
}

static void part_free(const struct layout *layout, struct part *part)
{
    for (int32_t p = 0; p < part->panels; p++) {
        const struct tiles tiles = part->panel[p].tiles;
        for (int32_t t = 0; t < tiles.count; t++)
            data_unregister_no_coherency(&tiles.data[t]);
        if (part->panel[p].pivots)
            data_unregister(part->panel[p].pivots);
        give(layout, tiles.data);
    }
    give(layout, part->panel);
    data_unregister_no_coherency(&part->l);
    data_unregister(&part->map);
    give(layout, part->map.tile.items);
    *part = (struct part){0};
}

void layout_clear(struct layout *layout)
{
    for (int32_t u = 0; layout->part && u < layout->analysis->plan.units; u++)
        part_free(layout, &layout->part[u]);
}

void layout_free(struct layout *layout)
{
    struct inputs *inputs = &layout->inputs;
    struct data *shared[] = {
        &inputs->nodes,  &inputs->links,   &inputs->maps,  &inputs->starts,    &inputs->front_rows,
        &inputs->values, &inputs->batches, &inputs->order, &inputs->variables, &inputs->row_lists};
    for (int i = 0; i < COUNT_OF(shared); i++)
        data_unregister(shared[i]);
    memory_unpin(inputs->values.tile.items);
    free(inputs->batches.tile.items);
    free(inputs->row_lists.tile.items);
    layout_clear(layout);
    free(layout->part);
    *layout = (struct layout){0};
}
