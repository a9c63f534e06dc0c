/* Lets the updates of a Cholesky tile run in any order and still give the same bits. Each product
 * is computed in double, and added to the tile in extended precision (base/sum.h).
 *
 * A tile's struct sum is the `attachment` of its struct data, which keeps the tasks that update the
 * tile on the CPU. */
#ifndef SPICA_CODELETS_EXTENDED_H
#define SPICA_CODELETS_EXTENDED_H

#include "base/heap.h"
#include "runtime/runtime.h"

#include <stdatomic.h>

/* What all the sums of a factorization share. */
struct summation {
    struct heap heap; /* supplies the sums' memory, and workspace for products */
    bool in_quad;     /* sum in binary128 and not in double-double, unless `exact` is set */
    bool exact;  /* sum in double-double and keep the spills, so that no rounding is in doubt */
    double drop; /* sums of smaller magnitude are rounded to zero */
    _Atomic int64_t cancel, boundary, remain; /* the totals of struct rounding_counts */
};

/* The extended sums of one tile. Those of a block column must be consecutive in an array, from the
 * top down. A sum has memory only from its tile's first update until its rounding. */
struct sum {
    struct summation *all;
    int32_t first_row; /* of its tile, in the front */
    double *block;     /* the heap block that `extension` points into, or null */
    int64_t size;      /* of that block, in bytes */
    struct extension extension;
    struct spills spills;
};

/* These do what the kernels `update` and `assemble` do, but add into extended sums. `sums` is the
 * sum of the first target tile, or of a tile above it in its block column. If it is null, they just
 * call the kernel; otherwise the update must have no D. `targets` is the number of tiles at
 * update->c. If memory is short, they fail the job. */
void update_summed(const struct call *call, struct sum *sums, const struct update *update,
                   int32_t targets);
void assemble_summed(const struct call *call, struct sum *sums, const struct tile *from,
                     const int32_t *map, const struct tile *to);

/* Rounds the sums of a tile whose updates are all in, writes them to the tile, and frees their
 * memory. It does nothing if `sum` is null or has had no update. Returns false, with the tile
 * partly rounded, if it has failed the job: with STATUS_RETRY if a rounding is in doubt, so that
 * the driver runs again with `exact`, or with SPICA_ERROR_MEMORY if the spills did not fit. */
bool finish_sum(const struct call *call, struct sum *sum, const struct tile *tile);

/* Frees a sum's memory, if it has any, without rounding. The sum can then be used again. */
void sum_release(struct sum *sum);

#endif
