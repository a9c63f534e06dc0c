/* Where sums are cut. This is part of the arithmetic, and so the same on the CPU and on devices,
 * whose compilers read this file too. */
#ifndef SPICA_BASE_BLOCKING_H
#define SPICA_BASE_BLOCKING_H

#include "base/numbers.h"

/* An update's sum is cut into equal chains of at most DEPTH terms, each added to C in turn.
 * Factorizations and solves wider than PANEL go by panels, with updates in between. */
enum { DEPTH = 256, PANEL = 192 };

/* The end of the chain from term `first` of `depth`, with `left` chains to go. The caller moves it
 * on by one if it would split a 2x2 pivot. */
static inline int32_t chain_end(int32_t first, int32_t depth, int32_t left)
{
    return first + pieces(depth - first, left);
}

/* The width of the next panel, such that all are about equal. */
static inline int32_t panel_width(int32_t left)
{
    return min32(left, (int32_t)round_up(pieces(left, pieces(left, PANEL)), 8));
}

#endif
