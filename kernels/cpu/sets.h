/* The kernel sets behind kernels_select(). A build defines only those that its architecture can
 * run. */
#ifndef SPICA_KERNELS_CPU_SETS_H
#define SPICA_KERNELS_CPU_SETS_H

#include "kernels/cpu/kernels.h"

extern const struct kernels avx512_kernels;
extern const struct kernels avx2_kernels;
extern const struct kernels neon_kernels;
extern const struct kernels portable_kernels;

/* Usable once openblas_load() has succeeded. */
extern const struct kernels blas_kernels;

#endif
