#include "lib/factor/digest.h"

#include "base/hash.h"
#include "base/memory.h"
#include "lib/factor/diagonal.h"

/* The entries on and below the front's diagonal; the rest of a tile is never written. */
static uint64_t hash_tile(uint64_t hash, const struct tile *tile)
{
    for (int32_t j = 0; j < tile->columns; j++) {
        const int32_t i = max32(0, tile->first_column + j - tile->first_row);
        hash = hash_bytes(hash, tile_column(tile, j) + i, (tile->rows - i) * sizeof(double));
    }
    return hash;
}

static uint64_t hash_unit(uint64_t hash, const struct layout *layout, int32_t u)
{
    const struct unit *unit = &layout->analysis->plan.unit[u];
    const struct part *part = &layout->part[u];
    const struct outcome *outcomes = part_outcomes(layout, u);
    for (int32_t s = unit->nodes.first; unit->pruned && s < unit->nodes.end; s++) {
        const struct node *node = &layout->analysis->tree.node[s];
        const struct tile l =
            outcomes ? pivoted_l_of(node, outcomes[s - unit->nodes.first], part->l.tile.a)
                     : l_of(node, part->l.tile.a);
        hash = hash_tile(hash, &l);
    }
    for (int32_t p = 0; p < part->panels; p++)
        for (int32_t t = 0; t < part->panel[p].tiles.count; t++)
            hash = hash_tile(hash, &part->panel[p].tiles.data[t].tile);
    for (int32_t r = 0; layout->pivoted && r < runs_in(layout, u); r++) {
        const struct run run = layout_run(layout, u, r);
        hash = hash_bytes(hash, run.d, 2 * sizeof(double) * run.count);
    }
    return hash;
}

spica_status layout_digest(const struct layout *layout, uint64_t *digest)
{
    const int32_t n = layout->analysis->pattern.n;
    int32_t *order = allocate(n, sizeof *order);
    const spica_status status = order ? layout_order(layout, order) : SPICA_ERROR_MEMORY;
    if (status == SPICA_OK) {
        *digest = hash_bytes(0, order, n * sizeof *order);
        for (int32_t u = 0; u < layout->analysis->plan.units; u++)
            *digest = hash_unit(*digest, layout, u);
    }
    free(order);
    return status;
}
