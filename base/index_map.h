/* Index maps, the relative indices of an extend-add. A map sends row i of one front to row map[i]
 * of another, and increases with i. A null map is the identity. */
#ifndef SPICA_BASE_INDEX_MAP_H
#define SPICA_BASE_INDEX_MAP_H

#include "base/tile.h"

static inline int32_t mapped(const int32_t *map, int32_t i)
{
    return map ? map[i] : i;
}

/* The first index i of `among` with map[i] >= target, or among.end if there is none. The map must
 * not be null. */
static inline int32_t first_reaching(const int32_t *map, struct range among, int32_t target)
{
    if (among.first >= among.end || map[among.first] >= target)
        return among.first;
    if (map[among.end - 1] < target)
        return among.end;
    while (among.first < among.end) {
        const int32_t middle = among.first + range_size(among) / 2;
        if (map[middle] < target)
            among.first = middle + 1;
        else
            among.end = middle;
    }
    return among.first;
}

/* The indices of `among` that the map sends into `targets`. */
static inline struct range landing_in(const int32_t *map, struct range among, struct range targets)
{
    if (!map)
        return range_overlap(among, targets);
    among.first = first_reaching(map, among, targets.first);
    among.end = first_reaching(map, among, targets.end);
    return among;
}

#endif
