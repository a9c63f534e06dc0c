/* A front's memory, and its assembly from A and from its children. */
#include "lib/ldlt/front.h"

#include "base/index_map.h"

static double *take(const struct flow *flow, int64_t doubles)
{
    double *block = heap_take(flow->heap, doubles);
    if (!block)
        job_fail(flow->job, SPICA_ERROR_MEMORY);
    else
        job_pin_heap(flow->job, flow->heap);
    return block;
}

bool take_tile(const struct flow *flow, struct data *data, struct tile shape)
{
    shape.a = take(flow, tile_doubles(shape));
    *data = data_tile(shape);
    return shape.a != NULL;
}

bool take_array(const struct flow *flow, struct data *data, int64_t doubles)
{
    *data = data_array(take(flow, doubles), doubles, sizeof(double));
    return data->tile.a != NULL;
}

bool take_panel(const struct flow *flow, int32_t u, const struct panel *panel,
                struct range candidates)
{
    const struct grid *grid = &flow->layout->part[u].grid;
    for (int32_t i = panel->block; i < grid->block_rows; i++) {
        const struct range rows = i == panel->block ? candidates : grid_block(grid, i);
        if (!take_tile(flow, panel_tile(panel, i), tile_shape(rows, candidates)))
            return false;
    }
    return true;
}

void give_back(struct heap *heap, struct data *data)
{
    data_discard(data);
    const int64_t doubles = (int64_t)(data->bytes / sizeof(double)) + tile_doubles(data->tile);
    heap_trim(heap, data->tile.a, doubles, 0);
    *data = (struct data){0};
}

/* A front has a triangle of tiles, and a verdict for each block of rows. */
static int64_t data_in_front(const struct grid *grid)
{
    return triangle_size(grid->block_rows) + grid->block_rows;
}

/* Delayed columns can find partners only among the node's own, so they share a block. A
 * Schur complement's own columns are outer rows, and the delayed ones its only block column. */
bool front_make(const struct flow *flow, int32_t u, bool whole)
{
    struct front *front = &flow->ldlt->front[u];
    struct part *part = &flow->layout->part[u];
    const struct grid *planned = &flow->plan->unit[u].grid, *grid = &part->grid;
    const int32_t tile = flow->plan->tile;
    part->grid =
        flow->plan->unit[u].kept
            ? grid_make(planned->rows + part->received, part->received, max32(1, part->received),
                        tile)
            : grid_widened(grid_make(planned->rows, planned->columns, tile, tile), part->received);
    front->tiles = heap_take_items(flow->heap, data_in_front(grid), sizeof *front->tiles);
    if (!front->tiles) {
        job_fail(flow->job, SPICA_ERROR_MEMORY);
        return false;
    }
    front->verdict = front->tiles + triangle_size(grid->block_rows);
    for (int32_t j = whole ? 0 : grid->block_columns; j < grid->block_rows; j++)
        for (int32_t i = j; i < grid->block_rows; i++)
            if (!take_tile(flow, &front_column(flow, u, j).data[i - j], grid_tile(grid, i, j)))
                return false;
    return true;
}

/* Adds a contribution into the parent's block columns that its `columns` land in. */
static void extend_add(const struct flow *flow, int32_t u, struct contribution contribution,
                       struct range columns)
{
    const struct grid *grid = &flow->layout->part[u].grid;
    const int32_t *map = contribution.map->tile.items;
    for (int32_t j = 0; j < grid->block_rows; j++) {
        const struct range block = grid_block(grid, j);
        const bool lands =
            contribution.roots > 1 || range_size(landing_in(map, columns, block)) > 0;
        if (lands)
            submit_extend_add(
                front_place(flow, u, URGENCY_NEXT_COLUMN, &flow->ldlt->front[u].assembled),
                contribution, front_column(flow, u, j));
    }
}

static void assemble_child(const struct flow *flow, int32_t u, int32_t c)
{
    struct part *child = &flow->layout->part[c];
    struct contribution contribution = {.map = &child->map, .outgoing = child->outgoing};
    if (flow->plan->unit[c].pruned) {
        contribution.tiles = (struct tiles){&flow->ldlt->front[c].output, 1};
        contribution.roots = child->roots;
        extend_add(flow, u, contribution, (struct range){0, child->outgoing});
        return;
    }
    contribution.origin = child->eliminated;
    contribution.tiles = child->panel[child->panels - 1].tiles;
    extend_add(flow, u, contribution, (struct range){0, child->delayed});
    for (int32_t j = child->grid.block_columns; j < child->grid.block_rows; j++) {
        const struct range block = grid_block(&child->grid, j);
        contribution.tiles = front_column(flow, c, j);
        extend_add(flow, u, contribution,
                   (struct range){block.first - child->eliminated, block.end - child->eliminated});
    }
}

void front_assemble(const struct flow *flow, int32_t u)
{
    const struct unit *units = flow->plan->unit;
    const struct node *node = &flow->layout->analysis->tree.node[units[u].nodes.first];
    struct part *parts = flow->layout->part;
    for (int32_t c = units[u].first_child; c >= 0; c = units[c].next_sibling)
        parts[u].received += parts[c].delayed;
    const int32_t received = parts[u].received;
    charge_delays(flow->job, &flow->ldlt->context, node, received);
    if (job_failed(flow->job) || !front_make(flow, u, true))
        return;

    for (int32_t j = 0; j < parts[u].grid.block_rows; j++)
        submit_init(front_place(flow, u, URGENCY_NEXT_COLUMN, NULL), &flow->layout->inputs,
                    units[u].columns, received, front_column(flow, u, j));
    for (int32_t c = units[u].first_child, at = 0; c >= 0; c = units[c].next_sibling) {
        if (layout_connect(flow->layout, c, at) < 0) {
            job_fail(flow->job, SPICA_ERROR_MEMORY);
            return;
        }
        assemble_child(flow, u, c);
        at += parts[c].delayed;
    }
    event_seal(flow->job, &flow->ldlt->front[u].assembled.event);
}

void front_free_columns(const struct flow *flow, int32_t u, int32_t end)
{
    for (int32_t *j = &flow->ldlt->front[u].freed; *j < end; ++*j) {
        const struct tiles column = front_column(flow, u, *j);
        for (int32_t i = 0; i < column.count; i++)
            give_back(flow->heap, &column.data[i]);
    }
}

void trim_panel(struct heap *heap, const struct panel *panel)
{
    for (int32_t i = 0; i < panel->tiles.count; i++) {
        struct data *data = &panel->tiles.data[i];
        if (data->tile.columns > panel->eliminated) {
            const int64_t size = tile_doubles(data->tile);
            data_release(data);
            data->tile.columns = panel->eliminated;
            heap_trim(heap, data->tile.a, size, tile_doubles(data->tile));
        }
    }
}

spica_status front_keep(const struct flow *flow, int32_t u)
{
    struct part *part = &flow->layout->part[u];
    const struct range rows = {part->grid.columns, part->grid.rows};
    part->l.tile = packed_tile(heap_take(flow->heap, triangle_size(range_size(rows))), rows);
    if (!part->l.tile.a)
        return SPICA_ERROR_MEMORY;
    for (int32_t j = part->grid.block_columns; j < part->grid.block_rows; j++)
        for (int32_t i = j; i < part->grid.block_rows; i++)
            tile_copy(&front_column(flow, u, j).data[i - j].tile, &part->l.tile);
    return SPICA_OK;
}

void front_retire(const struct flow *flow, int32_t u)
{
    struct front *front = &flow->ldlt->front[u];
    const struct part *part = &flow->layout->part[u];
    data_discard(&front->label);
    data_discard(&front->outcomes);
    give_back(flow->heap, &front->output);
    if (!front->tiles)
        return;
    front_free_columns(flow, u, part->grid.block_rows);
    for (int32_t i = 0; i < part->grid.block_rows; i++)
        give_back(flow->heap, &front->verdict[i]);
    for (int32_t p = 0; p < part->panels; p++)
        trim_panel(flow->heap, &part->panel[p]);
    heap_trim(flow->heap, (double *)front->tiles,
              heap_size_of(data_in_front(&part->grid), sizeof *front->tiles), 0);
    front->tiles = NULL;
}
