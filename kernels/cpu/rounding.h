/* Rounding extended sums to double, and knowing when that is safe.
 *
 * Sums of doubles often lie exactly halfway between two doubles, or exactly at zero. So the rule
 * moves the point where rounding switches by the shift tau, 0.2345 of the gap, and drops results
 * smaller than a tolerance. */
#ifndef SPICA_KERNELS_CPU_ROUNDING_H
#define SPICA_KERNELS_CPU_ROUNDING_H

#include "base/sum.h"

/* Rounds a sum that is within `bound` of high + low, and counts it if it is near a discontinuity.
 * False if the result depends on where within the bound the sum is. */
bool round_bounded(double high, double low, double bound, double drop, double *result,
                   struct rounding_counts *counts);

/* The same rule on the exact sum of `count` terms. It rearranges them. */
double round_exactly(double *terms, int64_t count, double drop);

/* Rounds the entries of a tile on and below the diagonal. With spills, every result is sure.
 * False if one is not, or if memory is short, which the spills then say. */
bool round_tile(const struct tile *tile, const struct extension *sum, double drop,
                struct rounding_counts *counts);

/* Notes that an addition to the entry at `offset`, in column j, has lost `error`. */
void lose(const struct tile *tile, const struct extension *sum, int32_t j, int64_t offset,
          double error);

/* The `accumulate` kernel for sums in binary128. */
void accumulate_in_quad(const struct tile *from, const int32_t *map, const struct tile *to,
                        const struct extension *sum);

#endif
