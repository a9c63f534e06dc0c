/* Running one computation on every kernel set. */
#ifndef SPICA_TESTS_KERNELS_CPU_SETS_H
#define SPICA_TESTS_KERNELS_CPU_SETS_H

#include "kernels/cpu/kernels.h"
#include "tests/support/problems.h"

/* Works in place on `data`. */
typedef void computation(const struct kernels *kernels, const void *shape, double *data,
                         double *scratch);

/* Runs it on a copy of `data`, of exactly `size` doubles, with each set that runs here and with the
 * stand-in for AVX-512. Each result must be within `tolerance` of `expected`, and those of our own
 * sets must have the same bits. */
void check_all_sets(computation *compute, const void *shape, const double *data,
                    const double *expected, int64_t size, double tolerance);

/* Sizes on both sides of every vector width, register block and cache block. */
int32_t ragged_size(uint64_t *seed, int32_t most);

#endif
