/* The extended sums of a Cholesky factor, and the way out when one is ambiguous. */
#ifndef SPICA_LIB_CHOLESKY_SUMS_H
#define SPICA_LIB_CHOLESKY_SUMS_H

#include "codelets/extended.h"
#include "lib/storage/layout.h"

struct sums {
    struct summation all;
    int64_t count;
    struct sum *sum; /* null unless they are in use */
};

/* Attaches a sum to each of the layout's tiles. */
spica_status sums_create(struct sums *sums, struct layout *layout, bool in_quad);
void sums_free(struct sums *sums);

/* Runs a factorization of the matrix `a` by calling `run`, within `limit` bytes for the sums.
 *
 * If a sum remains ambiguous, it runs again and keeps all that the sums round away. That gives the
 * rounding of each exact sum, which is also what a run without ambiguity gives. */
spica_status sums_run(struct sums *sums, const struct symmetric *a, double limit,
                      spica_status (*run)(void *context), void *context,
                      struct rounding_counts *counts);

#endif
