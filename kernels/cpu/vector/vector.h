/* The vector layer. The kernels of this folder are written once over it, and compiled for each
 * instruction set.
 *
 * An instruction set's header gives the type `vec` of LANES entries, its operations (portable.h
 * defines them), and STRIP, the columns of a register block: the piece of a result that a kernel
 * holds in registers. No result may depend on either number: each entry is one chain of fused
 * multiply-adds in a fixed order, and nothing is summed across lanes. */
#ifndef SPICA_KERNELS_CPU_VECTOR_VECTOR_H
#define SPICA_KERNELS_CPU_VECTOR_VECTOR_H

#include "base/numbers.h"
#include "kernels/cpu/kernels.h"

/* For functions whose sizes are constants at each call, so that their arrays stay in registers. */
#define INLINE static inline __attribute__((always_inline))
// NOLINTNEXTLINE(bugprone-macro-parentheses): i is a name to declare
#define FOR_UNROLLED(i, count) _Pragma("GCC unroll 24") for (int i = 0; (i) < (count); (i)++)

#if defined(SPICA_VECTOR_AVX512)
#include "kernels/cpu/vector/avx512.h"
#elif defined(SPICA_VECTOR_AVX2)
#include "kernels/cpu/vector/avx2.h"
#elif defined(SPICA_VECTOR_NEON)
#include "kernels/cpu/vector/neon.h"
#else
#include "kernels/cpu/vector/portable.h"
#endif

/* A register block is up to VECTORS vectors tall and STRIP columns wide. */
enum { VECTORS = 3, BLOCK_ROWS = VECTORS * LANES };
_Static_assert(STRIP % LANES == 0 && (int)STRIP <= (int)BLOCK_ROWS, "a strip fits in a block");

/* Loads the first `count` entries, with zeros in the other lanes. `count` may be negative, or more
 * than LANES. */
INLINE vec vec_load_upto(const scalar *from, int32_t count)
{
    return count >= LANES ? vec_load(from) : vec_load_first(from, max32(count, 0));
}

/* Stores the first `count` lanes, for any such `count`. */
INLINE void vec_store_upto(scalar *to, vec value, int32_t count)
{
    if (count >= LANES)
        vec_store(to, value);
    else if (count > 0)
        vec_store_first(to, value, count);
}

/* The build sets VECTOR_SET to the instruction set's name, which prefixes its copy of each
 * kernel. */
#define JOINED(set, name) set##_##name
#define NAMED(set, name) JOINED(set, name)
#define VECTOR_NAME(name) NAMED(VECTOR_SET, name)
#define factorize_kernel VECTOR_NAME(factorize)
#define solve_kernel VECTOR_NAME(solve)
#define update_kernel VECTOR_NAME(update)
#define assemble_kernel VECTOR_NAME(assemble)
#define accumulate_kernel VECTOR_NAME(accumulate)
#define eliminate_kernel VECTOR_NAME(eliminate)
#define divide_kernel VECTOR_NAME(divide)
#define forward_kernel VECTOR_NAME(forward)
#define backward_kernel VECTOR_NAME(backward)
#define forward_update_kernel VECTOR_NAME(forward_update)
#define backward_update_kernel VECTOR_NAME(backward_update)
#define residual_kernel VECTOR_NAME(residual)

/* The members of `struct kernels`, which has their contracts. */
int32_t factorize_kernel(const struct tile *a, real negligible, scalar *scratch);
void solve_kernel(const struct tile *l, const struct tile *b, real negligible, scalar *scratch);
void update_kernel(const struct update *update, scalar *scratch);
void assemble_kernel(const struct tile *from, const int32_t *map, const struct tile *to);
void accumulate_kernel(const struct tile *from, const int32_t *map, const struct tile *to,
                       const struct extension *sum);
void eliminate_kernel(const struct kernels *kernels, const struct elimination_block *block,
                      struct pivots *pivots, scalar *scratch);
void divide_kernel(const struct tile *b, const scalar *d, real small, real negligible,
                   real *largest);
void forward_kernel(const struct tile *l, scalar *x, int32_t width);
void backward_kernel(const struct tile *l, scalar *x, int32_t width);
void forward_update_kernel(const struct tile *l, const scalar *x, scalar *y, int32_t width);
void backward_update_kernel(const struct tile *l, const scalar *x, scalar *y, int32_t width);
void residual_kernel(const struct symmetric *a, const double *x, double *r, double *terms,
                     double *spare);

#endif
