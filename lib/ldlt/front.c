/* Allocates, assembles and frees the tiled fronts of LDL^T.
 *
 * A front starts as the entries of A in its node's columns. Each child's contribution block C, with
 * the columns that the child delayed, is then added by an extend-add:
 * F(map[i], map[j]) += C(i, j). */
#include "lib/ldlt/front.h"

#include "base/index_map.h"

/* Takes a block from the heap, which it keeps pinned for devices, or fails the job and returns
 * null. */
static void *take(const struct ldlt_driver *driver, int64_t bytes)
{
    void *block = heap_take(driver->heap, bytes);
    if (!block)
        job_fail(driver->job, SPICA_ERROR_MEMORY);
    else
        job_pin_heap(driver->job, driver->heap);
    return block;
}

bool take_tile(const struct ldlt_driver *driver, struct data *data, struct tile shape)
{
    shape.items = take(driver, tile_entries(shape) * driver->layout->entry_bytes);
    *data = data_tile(shape, driver->layout->entry_bytes);
    return shape.items != NULL;
}

bool take_array(const struct ldlt_driver *driver, struct data *data, int64_t bytes)
{
    *data = data_array(take(driver, bytes), bytes, 1);
    return data->tile.items != NULL;
}

bool take_panel(const struct ldlt_driver *driver, int32_t u, const struct panel *panel,
                struct range fully_summed)
{
    const struct tiling *tiling = &driver->layout->part[u].tiling;
    for (int32_t i = panel->block; i < tiling->block_rows; i++) {
        const struct range rows = i == panel->block ? fully_summed : tiling_block(tiling, i);
        if (!take_tile(driver, panel_tile(panel, i), tile_shape(rows, fully_summed)))
            return false;
        panel_tile(panel, i)->resident = true;
    }
    return true;
}

void give_back(struct heap *heap, struct data *data)
{
    data_unregister_no_coherency(data);
    heap_trim(heap, data->tile.items, (int64_t)data_bytes(data), 0);
    *data = (struct data){0};
}

/* The number of struct data in a front: one for each tile of its lower triangle, and one for the
 * column maxima of each block of rows. */
static int64_t data_in_front(const struct tiling *tiling)
{
    return triangle_size(tiling->block_rows) + tiling->block_rows;
}

/* Delayed columns can find 2x2 partners only among the node's own columns, so they join its first
 * block. In the front of a Schur block the node's own columns count as contribution-block rows, and
 * the delayed columns form the only fully summed block. */
bool front_make(const struct ldlt_driver *driver, int32_t u, bool whole)
{
    struct front *front = &driver->ldlt->front[u];
    struct part *part = &driver->layout->part[u];
    const struct tiling *planned = &driver->plan->unit[u].tiling, *tiling = &part->tiling;
    const int32_t tile = driver->plan->tile;
    part->tiling = driver->plan->unit[u].is_schur
                       ? tiling_make(planned->rows + part->received, part->received,
                                     max32(1, part->received), tile)
                       : tiling_widened(tiling_make(planned->rows, planned->columns, tile, tile),
                                        part->received);
    front->tiles = heap_take_items(driver->heap, data_in_front(tiling), sizeof *front->tiles);
    if (!front->tiles) {
        job_fail(driver->job, SPICA_ERROR_MEMORY);
        return false;
    }
    front->column_maxima = front->tiles + triangle_size(tiling->block_rows);
    for (int32_t j = whole ? 0 : tiling->block_columns; j < tiling->block_rows; j++)
        for (int32_t i = j; i < tiling->block_rows; i++)
            if (!take_tile(driver, &front_column(driver, u, j).data[i - j],
                           tiling_tile(tiling, i, j)))
                return false;
    return true;
}

/* Submits an extend-add for each block column of front u that the contribution's `columns` map
 * into. The map of a subtree with several roots is not increasing, so then every block column gets
 * a task. */
static void extend_add(const struct ldlt_driver *driver, int32_t u,
                       struct contribution contribution, struct range columns)
{
    const struct tiling *tiling = &driver->layout->part[u].tiling;
    const int32_t *map = contribution.map->tile.items;
    for (int32_t j = 0; j < tiling->block_rows; j++) {
        const struct range block = tiling_block(tiling, j);
        const bool lands =
            contribution.roots > 1 || range_size(landing_in(map, columns, block)) > 0;
        if (lands)
            submit_extend_add(
                front_attributes(driver, u, URGENCY_NEXT_COLUMN, &driver->ldlt->front[u].assembled),
                contribution, front_column(driver, u, j));
    }
}

/* Submits the assembly of child c into front u. A subtree's contribution is its output buffer. A
 * tiled child's is the leftover columns of its last panel, which it delays, and then the block
 * columns of its contribution block. */
static void assemble_child(const struct ldlt_driver *driver, int32_t u, int32_t c)
{
    struct part *child = &driver->layout->part[c];
    struct contribution contribution = {.map = &child->map, .outgoing = child->outgoing};
    if (driver->plan->unit[c].pruned) {
        contribution.tiles = (struct tiles){&driver->ldlt->front[c].output, 1};
        contribution.roots = child->roots;
        extend_add(driver, u, contribution, (struct range){0, child->outgoing});
        return;
    }
    contribution.origin = child->eliminated;
    contribution.tiles = child->panel[child->panels - 1].tiles;
    extend_add(driver, u, contribution, (struct range){0, child->delayed});
    for (int32_t j = child->tiling.block_columns; j < child->tiling.block_rows; j++) {
        const struct range block = tiling_block(&child->tiling, j);
        contribution.tiles = front_column(driver, c, j);
        extend_add(driver, u, contribution,
                   (struct range){block.first - child->eliminated, block.end - child->eliminated});
    }
}

void front_assemble(const struct ldlt_driver *driver, int32_t u)
{
    const struct unit *units = driver->plan->unit;
    const struct node *node = &driver->layout->analysis->tree.node[units[u].nodes.first];
    struct part *parts = driver->layout->part;
    for (int32_t c = units[u].first_child; c >= 0; c = units[c].next_sibling)
        parts[u].received += parts[c].delayed;
    const int32_t received = parts[u].received;
    charge_delays(driver->job, &driver->ldlt->context, node, received);
    if (job_failed(driver->job) || !front_make(driver, u, true))
        return;

    for (int32_t j = 0; j < parts[u].tiling.block_rows; j++)
        submit_init(front_attributes(driver, u, URGENCY_NEXT_COLUMN, NULL), &driver->layout->inputs,
                    units[u].columns, received, front_column(driver, u, j));
    for (int32_t c = units[u].first_child, at = 0; c >= 0; c = units[c].next_sibling) {
        if (layout_connect(driver->layout, c, at) < 0) {
            job_fail(driver->job, SPICA_ERROR_MEMORY);
            return;
        }
        assemble_child(driver, u, c);
        at += parts[c].delayed;
    }
    event_seal(driver->job, &driver->ldlt->front[u].assembled.event);
}

void front_free_columns(const struct ldlt_driver *driver, int32_t u, int32_t end)
{
    for (int32_t *j = &driver->ldlt->front[u].freed; *j < end; ++*j) {
        const struct tiles column = front_column(driver, u, *j);
        for (int32_t i = 0; i < column.count; i++)
            give_back(driver->heap, &column.data[i]);
    }
}

void trim_panel(struct heap *heap, const struct panel *panel)
{
    for (int32_t i = 0; i < panel->tiles.count; i++) {
        struct data *data = &panel->tiles.data[i];
        if (data->tile.columns > panel->eliminated) {
            const int64_t size = (int64_t)data_bytes(data);
            data_unregister(data);
            data->tile.columns = panel->eliminated;
            heap_trim(heap, data->tile.items, size, tile_entries(data->tile) * data->entry_bytes);
        }
    }
}

spica_status front_store_schur(const struct ldlt_driver *driver, int32_t u)
{
    struct part *part = &driver->layout->part[u];
    const struct range rows = {part->tiling.columns, part->tiling.rows};
    part->l.tile = packed_tile(
        heap_take(driver->heap, triangle_size(range_size(rows)) * driver->layout->entry_bytes),
        rows);
    if (!part->l.tile.items)
        return SPICA_ERROR_MEMORY;
    for (int32_t j = part->tiling.block_columns; j < part->tiling.block_rows; j++)
        copy_block_column(front_column(driver, u, j), &part->l.tile);
    return SPICA_OK;
}

void front_retire(const struct ldlt_driver *driver, int32_t u)
{
    struct front *front = &driver->ldlt->front[u];
    const struct part *part = &driver->layout->part[u];
    data_unregister_no_coherency(&front->header_data);
    data_unregister_no_coherency(&front->outcomes);
    data_unregister(&front->scratch);
    give_back(driver->heap, &front->output);
    if (!front->tiles)
        return;
    front_free_columns(driver, u, part->tiling.block_rows);
    for (int32_t i = 0; i < part->tiling.block_rows; i++)
        give_back(driver->heap, &front->column_maxima[i]);
    for (int32_t p = 0; p < part->panels; p++)
        trim_panel(driver->heap, &part->panel[p]);
    heap_trim(driver->heap, front->tiles,
              data_in_front(&part->tiling) * (int64_t)sizeof *front->tiles, 0);
    front->tiles = NULL;
}
