/* The extended-precision sums of a Cholesky factor's tiles, for reproducible=extended and quad. */
#ifndef SPICA_LIB_CHOLESKY_SUMS_H
#define SPICA_LIB_CHOLESKY_SUMS_H

#include "codelets/extended.h"
#include "lib/storage/layout.h"

/* It starts as all zeros. */
struct sums {
    struct summation all;
    int64_t count;
    struct sum *sum; /* one for each tile; null if extended sums are not in use */
};

/* Attaches a sum, in binary128 if `in_quad` and else in double-double, to each tile of a layout
 * that has been through cholesky_create(). `sums` must not move, and must outlive the tasks on
 * those tiles. A failure leaves nothing to free, though sums_free() is allowed. */
spica_status sums_create(struct sums *sums, struct layout *layout, bool in_quad);
void sums_free(struct sums *sums);

/* Factors the matrix `a` by calling run(context), and returns its status. The sums may take `limit`
 * bytes. `counts` receives the numbers of sums that were hard to round in the last run.
 *
 * A sum is ambiguous if values within its error bound would round differently. `run` then returns
 * STATUS_RETRY and is called again, and this time the sums keep all their rounding errors. That
 * gives the rounding of each exact sum, which is also what a run without ambiguity gives. */
spica_status sums_run(struct sums *sums, const struct symmetric *a, double limit,
                      spica_status (*run)(void *context), void *context,
                      struct rounding_counts *counts);

#endif
