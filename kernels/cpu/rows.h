/* The passes over a solve's vectors that are bound by memory, and so need no kernel for each
 * instruction set. */
#ifndef SPICA_KERNELS_CPU_ROWS_H
#define SPICA_KERNELS_CPU_ROWS_H

#include "base/norms.h"
#include "base/pivots.h"

/* x = D^-1 x, for `count` rows of `width` entries. The inverse of a zero pivot is zero. */
void divide_rows(const scalar *d, int32_t count, scalar *rows, int64_t width);

/* The norms of one residual, from vectors of n entries. `terms` is |A| |x|. */
struct norms norms_of(int32_t n, const double *b, const double *x, const double *r,
                      const double *terms);

#endif
