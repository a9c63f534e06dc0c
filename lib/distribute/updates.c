/* Directs each update of an ancestor's tile to the tile itself or to a partial sum, and submits the
 * tasks that zero the partial sums and add them in. */
#include "lib/distribute/updates.h"

#include "base/memory.h"
#include "codelets/shared.h"

spica_status update_routes_create(struct update_routes *routes, struct layout *layout)
{
    const spica_analysis *analysis = layout->analysis;
    const struct plan *plan = &analysis->plan;
    *routes =
        (struct update_routes){.layout = layout,
                               .fans_in = (plan->ranks > 1 || plan->owners.count > 0) &&
                                          analysis->settings.reproducible == REPRODUCIBLE_OFF};
    if (!routes->fans_in)
        return SPICA_OK;
    int32_t rows = 0;
    for (int32_t u = 0; u < plan->units; u++)
        rows = max32(rows, plan->unit[u].tiling.rows);
    int32_t *identity = allocate(rows, sizeof *identity);
    if (!identity)
        return SPICA_ERROR_MEMORY;
    for (int32_t i = 0; i < rows; i++)
        identity[i] = i;
    routes->identity = data_constant(identity, rows, sizeof *identity);
    return partials_list(&routes->partials, analysis, layout->placement.rank, layout->entry_bytes);
}

void update_routes_free(struct update_routes *routes)
{
    data_unregister(&routes->identity);
    free(routes->identity.tile.items);
    partials_free(&routes->partials);
    *routes = (struct update_routes){0};
}

void update_routes_reset(struct update_routes *routes)
{
    for (int64_t p = 0; p < routes->partials.count; p++)
        routes->partials.item[p].started = false;
}

bool updates_concern_us(const struct update_routes *routes, int32_t source, int32_t ancestor)
{
    const struct placement *placement = &routes->layout->placement;
    return unit_concerns_us(placement, source) ||
           (!routes->fans_in && unit_concerns_us(placement, ancestor));
}

struct home update_home(const struct update_routes *routes, int32_t source, struct tile_index tile)
{
    const struct placement *placement = &routes->layout->placement;
    const int device = device_served(&placement->plan->unit[source]);
    if (device != ANY_DEVICE)
        return (struct home){true, placement->rank, device};
    const bool at_source = routes->fans_in && placement->plan->ranks > 1;
    return tile_home(placement, at_source ? source : tile.unit, tile.i, tile.j);
}

static struct data *tile_at(const struct update_routes *routes, struct tile_index tile)
{
    return panel_tile(&routes->layout->part[tile.unit].panel[tile.j], tile.i);
}

struct data *update_target(struct update_routes *routes, struct task_attributes attributes,
                           int32_t source, struct tile_index tile)
{
    const struct home home = update_home(routes, source, tile);
    if (same_home(home, tile_at(routes, tile)->home))
        return tile_at(routes, tile);
    struct partial *partial = partials_find(
        &routes->partials, (struct partial_key){tile.unit, tile.j, tile.i, home.rank, home.device});
    if (!partial) {
        routes->elsewhere.home = home;
        return &routes->elsewhere;
    }
    if (!partial->started)
        submit_init(attributes, &routes->layout->inputs, (struct range){0, 0}, 0,
                    (struct tiles){&partial->data, 1});
    partial->started = true;
    return &partial->data;
}

void submit_partial_sums(struct update_routes *routes, struct task_attributes attributes, int32_t u,
                         int32_t j)
{
    const struct partials *partials = &routes->partials;
    if (partials->count == 0)
        return;
    for (struct partial *partial =
             partials_from(partials, (struct partial_key){u, j, .device = ANY_DEVICE});
         partial < partials->item + partials->count && partial->key.unit == u &&
         partial->key.j == j;
         partial++) {
        struct data *tile = tile_at(routes, (struct tile_index){u, partial->key.i, partial->key.j});
        const struct contribution sum = {.map = &routes->identity,
                                         .tiles = {&partial->data, 1},
                                         .outgoing = tile_rows(&partial->data.tile).end,
                                         .commutes = partials->memory != NULL};
        submit_extend_add(attributes, sum, (struct tiles){tile, 1});
        (partials->memory ? data_invalidate : data_free_temporary)(&partial->data);
    }
}
