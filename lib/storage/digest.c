/* Hashes a factor, so that two runs can be compared bit for bit. */
#include "lib/storage/digest.h"

#include "base/hash.h"
#include "base/memory.h"
#include "base/status.h"
#include "lib/storage/diagonal.h"

/* Adds to `hash` the tile's entries on and below the front's diagonal. Its other entries are
 * undefined. */
static uint64_t hash_tile(uint64_t hash, const struct tile *tile)
{
    for (int32_t j = 0; j < tile->columns; j++) {
        const int32_t i = max32(0, tile->first_column + j - tile->first_row);
        hash = hash_bytes(hash, tile_column(tile, j) + i, (tile->rows - i) * sizeof(scalar));
    }
    return hash;
}

/* The hash of the data that only a unit's home rank has: its part of D and, for a subtree, all its
 * L. */
static uint64_t hash_home(const struct layout *layout, int32_t u)
{
    const struct unit *unit = &layout->analysis->plan.unit[u];
    uint64_t hash = hash_word(0, u);
    for (int32_t s = unit->nodes.first; unit->pruned && s < unit->nodes.end; s++) {
        const struct stored_front front = storage_front(layout, u, s);
        struct tile l;
        if (storage_acquire_tile(&front, 0, 0, &l))
            hash = hash_tile(hash, &l);
    }
    for (int32_t r = 0; layout->pivoted && r < storage_runs(layout, u); r++) {
        const struct pivot_run run = storage_acquire_run(layout, u, r);
        hash = hash_bytes(hash, run.d, 2 * sizeof *run.d * run.count);
    }
    return hash;
}

/* The sum of the hashes of this rank's blocks of a unit. Each is seeded with the block's indices,
 * so the sum over all ranks does not depend on where the blocks live. */
static uint64_t hash_unit(const struct layout *layout, int32_t u)
{
    const struct unit *unit = &layout->analysis->plan.unit[u];
    uint64_t sum = unit_is_here(&layout->placement, u) ? hash_home(layout, u) : 0;
    if (unit->pruned)
        return sum;
    const struct stored_front front = storage_front(layout, u, unit->nodes.first);
    struct tile tile;
    for (int32_t p = 0; p < front.panels; p++)
        for (int32_t t = 0, tiles = storage_panel(&front, p).tiles; t < tiles; t++)
            if (storage_acquire_tile(&front, p, t, &tile))
                sum += hash_tile(hash_word(hash_word(hash_word(0, u), p), t), &tile);
    return sum;
}

/* The digest is the hash of the elimination order plus the hashes of all ranks' blocks. `order` is
 * workspace of n items. */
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
