#include "lib/storage/digest.h"

#include "base/hash.h"
#include "base/memory.h"
#include "base/status.h"
#include "lib/storage/diagonal.h"

/* The entries on and below the front's diagonal; the rest of a tile is never written. */
static uint64_t hash_tile(uint64_t hash, const struct tile *tile)
{
    for (int32_t j = 0; j < tile->columns; j++) {
        const int32_t i = max32(0, tile->first_column + j - tile->first_row);
        hash = hash_bytes(hash, tile_column(tile, j) + i, (tile->rows - i) * sizeof(double));
    }
    return hash;
}

/* The sum of the hashes of this rank's pieces, each of which starts from the piece's place. */
static uint64_t hash_unit(const struct layout *layout, int32_t u)
{
    const struct unit *unit = &layout->analysis->plan.unit[u];
    const struct part *part = &layout->part[u];
    const struct outcome *outcomes = part_outcomes(layout, u);
    const bool leads = unit_is_here(&layout->placement, u);
    uint64_t hash = hash_word(0, u);
    for (int32_t s = unit->nodes.first; leads && unit->pruned && s < unit->nodes.end; s++) {
        const struct node *node = &layout->analysis->tree.node[s];
        const struct tile l =
            outcomes ? pivoted_l_of(node, outcomes[s - unit->nodes.first], part->l.tile.a)
                     : l_of(node, part->l.tile.a);
        hash = hash_tile(hash, &l);
    }
    for (int32_t r = 0; layout->pivoted && r < runs_in(layout, u); r++) {
        const struct pivot_run run = layout_run(layout, u, r);
        hash = hash_bytes(hash, run.d, 2 * sizeof(double) * run.count);
    }
    uint64_t sum = leads ? hash : 0;
    for (int32_t p = 0; p < part->panels; p++) {
        for (int32_t t = 0; t < part->panel[p].tiles.count; t++) {
            const struct data *data = &part->panel[p].tiles.data[t];
            if ((layout->pivoted ? leads : home_is_here(&layout->placement, data->home)))
                sum += hash_tile(hash_word(hash_word(hash_word(0, u), p), t), &data->tile);
        }
    }
    return sum;
}

static spica_status add_hashes(const struct layout *layout, int32_t *order, uint64_t *digest)
{
    struct cluster *cluster = layout->analysis->settings.cluster;
    TRY(layout_order(layout, order));
    uint64_t own = 0;
    for (int32_t u = 0; u < layout->analysis->plan.units; u++)
        own += hash_unit(layout, u);
    void *all;
    TRY(cluster_collect(cluster, &own, sizeof own, &all));
    *digest = hash_bytes(0, order, layout->analysis->pattern.n * sizeof *order);
    for (int r = 0; r < cluster_size(cluster); r++)
        *digest += ((uint64_t *)all)[r];
    free(all);
    return SPICA_OK;
}

spica_status layout_digest(const struct layout *layout, uint64_t *digest)
{
    int32_t *order = allocate(layout->analysis->pattern.n, sizeof *order);
    const spica_status status = order ? add_hashes(layout, order, digest) : SPICA_ERROR_MEMORY;
    free(order);
    return status;
}
