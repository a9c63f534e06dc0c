/* Kernels that add into several tiles of an ancestor's front in one launch. The groups along x are
 * dealt to the tiles in turn, each of which takes as many as its rows need. */
#ifndef SPICA_KERNELS_DEVICE_SOURCE_TARGETS_H
#define SPICA_KERNELS_DEVICE_SOURCE_TARGETS_H

#include "kernels/device/source/assemble.h"
#include "kernels/device/source/update.h"

/* The last MOST_TARGETS arrays of such a kernel. */
#define TARGET_ARRAYS                                                                              \
    GLOBAL scalar *to0, GLOBAL scalar *to1, GLOBAL scalar *to2, GLOBAL scalar *to3,                \
        GLOBAL scalar *to4, GLOBAL scalar *to5, GLOBAL scalar *to6

/* Declares `own` and `memory`, this group's target and its array. An index that is known only at
 * run time would make the compiler copy the kernel's arguments to memory. */
#define CHOOSE_TARGET(targets, own, memory)                                                        \
    GLOBAL scalar *const all[MOST_TARGETS] = {to0, to1, to2, to3, to4, to5, to6};                  \
    GLOBAL scalar *(memory) = to0;                                                                 \
    struct target_shape own = (targets)[0];                                                        \
    FOR_UNROLLED (t, MOST_TARGETS) {                                                               \
        if (all[t] && GROUP_X >= (targets)[t].first_group) {                                       \
            (own) = (targets)[t];                                                                  \
            (memory) = all[t];                                                                     \
        }                                                                                          \
    }

/* To(map[i], map[j]) += From(i, j), with a group for each patch. */
KERNEL assemble_tiles_on_device(struct assemble_tiles_shape shape, GLOBAL scalar *from,
                                GLOBAL const int32_t *map, TARGET_ARRAYS)
{
    CHOOSE_TARGET(shape.target, own, memory)
    assemble_patch(THREAD, matrix_in(from, shape.from), OPTIONAL(map, shape.map),
                   matrix_in(memory, own.to),
                   piece_of(own.rows, GROUP_X - own.first_group, PATCH_ROWS),
                   piece_of(own.columns, GROUP_Y, PATCH_COLUMNS), true);
}

FUNCTION struct matrix rows_in(struct matrix m, struct interval rows)
{
    return part_of(m, rows.first - m.view.first_row, 0, rows.end - rows.first, m.view.columns);
}

/* To(map[i], map[j]) -= (A B^T)(i, j), with a group for each block. */
KERNEL update_tiles_on_device(struct update_tiles_shape shape, GLOBAL scalar *a, GLOBAL scalar *b,
                              GLOBAL const int32_t *map, TARGET_ARRAYS)
{
    LOCAL_VARIABLE struct slabs slabs;
    CHOOSE_TARGET(shape.target, own, memory)
    struct product product = {rows_in(matrix_in(a, shape.a), own.rows),
                              rows_in(matrix_in(b, shape.b), own.columns),
                              matrix_in(memory, own.to),
                              0,
                              OPTIONAL(map, shape.map),
                              LAND_ADD};
    if (GROUP_Y * BLOCK >= product.b.view.rows) /* another target is wider */
        product.a.view.columns = 0;
    update_block(product, (GROUP_X - own.first_group) * BLOCK, GROUP_Y * BLOCK, &slabs);
}

#endif
