#include "tests/kernels/cpu/sets.h"

#include "base/memory.h"

extern const struct kernels stand_in_kernels;

static double *run(const struct kernels *kernels, computation *compute, const void *shape,
                   const double *data, int64_t size)
{
    double *result = allocate(size, sizeof *result);
    double *scratch = allocate_aligned(KERNEL_SCRATCH, sizeof *scratch);
    if (!result || !scratch)
        STOP_TEST("%s", spica_message());
    memcpy(result, data, size * sizeof *result);
    memset(scratch, 0xff, KERNEL_SCRATCH * sizeof *scratch); /* NaNs, in case any is read */
    kernels_enter(kernels);
    compute(kernels, shape, result, scratch);
    kernels_leave(kernels);
    free(scratch);
    return result;
}

void check_all_sets(computation *compute, const void *shape, const double *data,
                    const double *expected, int64_t size, double tolerance)
{
    double *first = run(&stand_in_kernels, compute, shape, data, size);
    for (enum kernel_set set = KERNELS_AUTO + 1; set <= KERNELS_BLAS; set++) {
        const struct kernels *kernels;
        if (!kernels_supported(set))
            continue;
        assert_ok(kernels_select(set, &kernels));
        double *result = run(kernels, compute, shape, data, size);
        for (int64_t i = 0; i < size; i++)
            if (!(fabs(result[i] - expected[i]) <= tolerance))
                STOP_TEST("%s: item %d is %g, not %g", kernels->name, (int)i, result[i],
                          expected[i]);
        if (set != KERNELS_BLAS && memcmp((char *)result, (char *)first, size * sizeof *first) != 0)
            STOP_TEST("%s has other bits than the stand-in for AVX-512", kernels->name);
        free(result);
    }
    free(first);
}

int32_t ragged_size(uint64_t *seed, int32_t most)
{
    const int32_t edges[] = {1, 2, 4, 6, 8, 12, 16, 24, 32, 48, 120, 192, 256, 384, 768};
    int32_t size;
    do
        size = edges[random_below(seed, COUNT_OF(edges))] + random_below(seed, 7) - 3;
    while (size < 1 || size > most);
    return size;
}
