/* Updates that commute and still give one result: each is computed in double, and summed in
 * extended precision. A tile's sum is its data's attachment, and keeps its tasks on the CPU. */
#ifndef SPICA_CODELETS_EXTENDED_H
#define SPICA_CODELETS_EXTENDED_H

#include "base/heap.h"
#include "runtime/runtime.h"

#include <stdatomic.h>

/* What all the sums of a factorization share. */
struct summation {
    struct heap heap;
    bool in_quad;
    bool exact; /* keep the spills, in double-double */
    double drop;
    _Atomic int64_t cancel, boundary, remain;
};

/* One for each tile, those of a block column in a row. It has memory only from its tile's first
 * update until its rounding. */
struct sum {
    struct summation *all;
    int32_t first_row;
    double *block;
    int64_t size;
    struct extension extension;
    struct spills spills;
};

/* These two stand in for the kernels `update` and `assemble`. `sums` is that of the first target,
 * or null to sum in double. */
void update_summed(const struct call *call, struct sum *sums, const struct update *update,
                   int32_t targets);
void assemble_summed(const struct call *call, struct sum *sums, const struct tile *from,
                     const int32_t *map, const struct tile *to);

/* Rounds a tile whose updates are all in, if it has a sum. False if that has failed the job, as it
 * does with STATUS_RETRY when a sum remains ambiguous. */
bool finish_sum(const struct call *call, struct sum *sum, const struct tile *tile);

void sum_release(struct sum *sum);

#endif
