/* Rounds the extended sums of base/sum.h to double, and tells whether the result is independent of
 * the order of their terms.
 *
 * Sums of doubles often lie exactly halfway between two doubles, or exactly at zero, where the
 * least error would change the result of rounding to nearest. So the rule moves the point where a
 * magnitude rounds up from a half by the shift tau, 0.2345 of the gap between the doubles. It also
 * sets results smaller than the drop tolerance, `drop`, to zero. */
#ifndef SPICA_KERNELS_CPU_ROUNDING_H
#define SPICA_KERNELS_CPU_ROUNDING_H

#include "base/sum.h"

/* Rounds a sum that is within `bound` of high + low into `*result`, and adds it to `counts` if it
 * is near a point where rounding switches. Returns false if the result may depend on where within
 * the bound the sum is. */
bool round_bounded(double high, double low, double bound, double drop, double *result,
                   struct rounding_counts *counts);

/* Rounds the exact sum of `count` terms by the same rule. It overwrites the terms. */
double round_exactly(double *terms, int64_t count, double drop);

/* Rounds the sums of a tile, on and below the diagonal, into the tile. Returns false, with the tile
 * partly rounded, if a result is in doubt. If `sum` keeps spills (the errors of its additions), no
 * result is in doubt, and it fails only with their `short_of_memory` set. */
bool round_tile(const struct tile *tile, const struct extension *sum, double drop,
                struct rounding_counts *counts);

/* Records that an addition to the entry at `offset`, in column j of the tile, had the rounding
 * error `error`: raises the entry's bound, and keeps the error as a spill if `sum` keeps spills. */
void record_lost_error(const struct tile *tile, const struct extension *sum, int32_t j,
                       int64_t offset, double error);

/* The `accumulate` kernel for sums in binary128. */
void accumulate_in_quad(const struct tile *from, const int32_t *map, const struct tile *to,
                        const struct extension *sum);

#endif
