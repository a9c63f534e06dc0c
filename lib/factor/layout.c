#include "lib/factor/layout.h"

#include "base/memory.h"

spica_status layout_create(struct layout *layout, const spica_analysis *analysis, double *values)
{
    const struct tree *tree = &analysis->tree;
    const struct plan *plan = &analysis->plan;
    const int64_t slots = pattern_slots(&analysis->pattern);
    layout->analysis = analysis;
    layout->inputs = (struct inputs){
        .nodes = data_constant(tree->node, tree->nodes, sizeof *tree->node),
        .links = data_constant(plan->link, plan->links, sizeof *plan->link),
        .maps = data_constant(tree->maps, tree->maps_size, sizeof *tree->maps),
        .starts = data_constant(analysis->pattern.start, analysis->pattern.n + 1, sizeof(int64_t)),
        .front_rows = data_constant(tree->front_row, slots, sizeof *tree->front_row),
        .values = data_constant(values, slots, sizeof *values),
        .scratch = data_scratch(KERNEL_SCRATCH),
    };
    layout->part = allocate_zeroed(plan->units, sizeof *layout->part);
    return layout->part ? SPICA_OK : SPICA_ERROR_MEMORY;
}

struct panel *part_add_panel(struct part *part, int32_t block)
{
    struct panel *panels = reallocate(part->panel, part->panels + 1, sizeof *panels);
    if (!panels)
        return NULL;
    part->panel = panels;
    const int32_t count = part->grid.block_rows - block;
    struct data *tiles = allocate_zeroed(count, sizeof *tiles);
    if (!tiles)
        return NULL;
    panels[part->panels] = (struct panel){.block = block, .tiles = {tiles, count}};
    return &panels[part->panels++];
}

/* Counts the unit's outgoing rows, and maps them if `map` is not null. */
static int32_t list_outgoing(const struct layout *layout, const struct unit *unit, int32_t *map)
{
    const struct tree *tree = &layout->analysis->tree;
    int32_t count = 0;
    for (int32_t s = unit->nodes.first; s < unit->nodes.end; s++) {
        const struct node *node = &tree->node[s];
        if (!is_root_of(unit->nodes, node))
            continue;
        for (int32_t i = 0; map && i < outer_rows(node); i++)
            map[count + i] = tree->maps[node->map + node->columns + i];
        count += outer_rows(node);
    }
    return count;
}

spica_status layout_connect(struct layout *layout, int32_t u)
{
    const struct unit *unit = &layout->analysis->plan.unit[u];
    struct part *part = &layout->part[u];
    if (unit->parent < 0)
        return SPICA_OK;
    part->outgoing = list_outgoing(layout, unit, NULL);
    int32_t *map = allocate(part->outgoing, sizeof *map);
    if (!map)
        return SPICA_ERROR_MEMORY;
    list_outgoing(layout, unit, map);
    part->map = data_constant(map, part->outgoing, sizeof *map);
    return SPICA_OK;
}

static void part_free(struct part *part)
{
    for (int32_t p = 0; p < part->panels; p++) {
        const struct tiles tiles = part->panel[p].tiles;
        for (int32_t t = 0; t < tiles.count; t++)
            data_release(&tiles.data[t]);
        free(tiles.data);
    }
    free(part->panel);
    data_release(&part->l);
    data_release(&part->map);
    free(part->map.tile.items);
}

void layout_free(struct layout *layout)
{
    struct inputs *inputs = &layout->inputs;
    struct data *shared[] = {&inputs->nodes,      &inputs->links,  &inputs->maps,   &inputs->starts,
                             &inputs->front_rows, &inputs->values, &inputs->scratch};
    for (int i = 0; i < COUNT_OF(shared); i++)
        data_release(shared[i]);
    for (int32_t u = 0; layout->part && u < layout->analysis->plan.units; u++)
        part_free(&layout->part[u]);
    free(layout->part);
    *layout = (struct layout){0};
}
