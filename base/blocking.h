/* The block sizes at which dense kernels cut their sums. They decide the order of rounding, so the
 * CPU and the devices must use the same ones to give the same bits. The device compilers read this
 * file too. */
#ifndef SPICA_BASE_BLOCKING_H
#define SPICA_BASE_BLOCKING_H

#include "base/numbers.h"

/* An update cuts each inner product into chains (runs of consecutive terms) of about equal length,
 * at most DEPTH, and adds each chain's sum to C in turn. Factorizations and triangular solves of
 * more than PANEL columns go panel by panel, with updates in between. */
enum { DEPTH = 256, PANEL = 192 };

/* The end of the chain that starts at term `first`, in a sum of `depth` terms with `left` chains
 * still to go, this one included. The caller moves the end on by one if it would split a 2x2
 * pivot. */
static inline int32_t chain_end(int32_t first, int32_t depth, int32_t left)
{
    return first + pieces(depth - first, left);
}

/* The width of the next panel when `left` columns remain, such that all panels are about equal. */
static inline int32_t panel_width(int32_t left)
{
    return min32(left, (int32_t)round_up(pieces(left, pieces(left, PANEL)), 8));
}

#endif
