/* Adding a column into another through an index map. */
#ifndef SPICA_KERNELS_CPU_VECTOR_SCATTER_H
#define SPICA_KERNELS_CPU_VECTOR_SCATTER_H

#include "kernels/cpu/vector/vector.h"

/* to[map[i] - base] += from[i] for 0 <= i < count. A group of LANES entries with consecutive
 * targets is added as one vector. Groups are counted from the end, so that all columns of a
 * triangle have the same groups and branch alike. */
INLINE void scatter_add(scalar *to, const int32_t *map, int32_t base, const scalar *from,
                        int32_t count)
{
    int32_t i = 0;
    for (; i < (int32_t)((uint32_t)count % LANES); i++)
        to[map[i] - base] += from[i];
    for (; i < count; i += LANES) {
        if (map[i + LANES - 1] - map[i] == LANES - 1) {
            scalar *run = to + (map[i] - base);
            vec_store(run, vec_add(vec_load(run), vec_load(from + i)));
        } else {
            FOR_UNROLLED (lane, LANES)
                to[map[i + lane] - base] += from[i + lane];
        }
    }
}

#endif
