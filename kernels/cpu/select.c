/* Choosing a kernel set for the processor at hand. */
#include "base/status.h"
#include "kernels/cpu/openblas.h"
#include "kernels/cpu/sets.h"

/* One of Spica's own sets, or null if this build or this processor cannot run it. */
static const struct kernels *vector_set(enum kernel_set set)
{
#ifdef __x86_64__
    const bool fused = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (set == KERNELS_AVX512 && fused && __builtin_cpu_supports("avx512f"))
        return &avx512_kernels;
    if (set == KERNELS_AVX2 && fused)
        return &avx2_kernels;
#elif defined(__aarch64__)
    if (set == KERNELS_NEON)
        return &neon_kernels;
#endif
    return set == KERNELS_PORTABLE ? &portable_kernels : NULL;
}

/* The widest vector set that runs here. Failing that, OpenBLAS comes before the portable set, which
 * gives the same bits as the vector sets but is slow where fma() is a library call. */
static const struct kernels *best_set(void)
{
    for (enum kernel_set set = KERNELS_AVX512; set < KERNELS_PORTABLE; set++)
        if (vector_set(set))
            return vector_set(set);
    return openblas_load() == SPICA_OK ? &blas_kernels : &portable_kernels;
}

bool kernels_supported(enum kernel_set set)
{
    return set == KERNELS_AUTO || set == KERNELS_BLAS || vector_set(set);
}

spica_status kernels_select(enum kernel_set set, const struct kernels **kernels)
{
    if (!kernels_supported(set))
        return FAIL(SPICA_ERROR_ARGUMENT, "this processor cannot run the kernels asked for");
    if (set == KERNELS_BLAS) {
        TRY(openblas_load());
        *kernels = &blas_kernels;
    } else {
        *kernels = set == KERNELS_AUTO ? best_set() : vector_set(set);
    }
    return SPICA_OK;
}

void kernels_enter(const struct kernels *kernels)
{
    if (kernels == &blas_kernels)
        openblas_enter();
}

void kernels_leave(const struct kernels *kernels)
{
    if (kernels == &blas_kernels)
        openblas_leave();
}
