/* Kernels for the CPU. They know neither the runtime nor the tree.
 *
 * All sets but `blas` come from one source, cpu/vector/, and give the same bits. */
#ifndef SPICA_KERNELS_CPU_KERNELS_H
#define SPICA_KERNELS_CPU_KERNELS_H

#include "base/pivots.h"
#include "base/sum.h"
#include "base/symmetric.h"
#include "base/update.h"
#include "spica/spica.h"

#include <stdbool.h>

/* The entries that a kernel's `scratch` must hold. It starts on a cache line. */
enum { KERNEL_SCRATCH = 240 * 1024, KERNEL_SCRATCH_BYTES = KERNEL_SCRATCH * sizeof(scalar) };

/* A multiple of every set's `lanes`. */
enum { MOST_LANES = 8 };

/* Runs an update in place of the `update` kernel, with the same result, so that other workers can
 * take part in it. `run` may be null. */
struct update_hook {
    void (*run)(const void *context, const struct update *update);
    const void *context;
};

/* The pivots that `eliminate` takes between two updates of the other candidates, or one more if the
 * last is 2x2. It is part of the arithmetic. */
enum { PIVOT_BATCH = 32 };

/* A lower trapezoid whose columns are the candidates for pivots. */
struct elimination_block {
    struct tile a;
    int32_t tested; /* the rows, from the top, that the tests see */
    int32_t bounds; /* the rows, from the bottom, that bound entries and are not entries */
    struct pivot_rule rule;
    scalar *work; /* two columns, and with bounds PIVOT_BATCH + 1 entries for each candidate */
    struct update_hook hook;
};

/* Bounds loosen with every pivot, so candidates that fail on them may pass on fresh ones. Whether a
 * round that left some over has eliminated enough to repay another. */
static inline bool bounds_repay_renewal(int32_t eliminated, int32_t left)
{
    return left > 0 && 64 * (int64_t)eliminated >= left;
}

/* Right-hand sides are interleaved: row i of x is x[i * width] to x[i * width + width - 1].
 * The width is 1 or a multiple of `lanes`, and in our own sets never changes a result.
 *
 * An entry of L that is smaller than `negligible` becomes zero as soon as it is computed, so that
 * no product of entries is subnormal. Many processors take a hundred times longer over those. */
struct kernels {
    const char *name;
    bool is_own; /* from cpu/vector/ */
    int32_t lanes;

    /* [A11; A21] = [L11; L21] L11^T in place, for a tile with at least as many rows as columns.
     * Returns the number of leading columns whose pivots were positive. */
    int32_t (*factorize)(const struct tile *a, real negligible, scalar *scratch);

    /* B = B L^-T, for lower triangular L. */
    void (*solve)(const struct tile *l, const struct tile *b, real negligible, scalar *scratch);

    void (*update)(const struct update *update, scalar *scratch);

    /* To(map[i], map[j]) += From(i, j), for those i >= j that land in the tile `to`. */
    void (*assemble)(const struct tile *from, const int32_t *map, const struct tile *to);

    /* The same into double-double sums, whose high parts are in `to`. The map may be null. */
    void (*accumulate)(const struct tile *from, const int32_t *map, const struct tile *to,
                       const struct extension *sum);

    /* P A P^T = L D L^T in place, as far as pivots pass the tests. The other candidates come last,
     * updated. `kernels` is the set itself. */
    void (*eliminate)(const struct kernels *kernels, const struct elimination_block *block,
                      struct pivots *pivots, scalar *scratch);

    /* B = B D^-1. largest[k] is then the largest magnitude under the pivot of column k; under a
     * zero pivot it is infinite if an entry was larger than `small`. */
    void (*divide)(const struct tile *b, const scalar *d, real small, real negligible,
                   real *largest);

    /* For L = [L11; L21] and x = [x1; x2]: x1 = L11^-1 x1, then x2 -= L21 x1. */
    void (*forward)(const struct tile *l, scalar *x, int32_t width);

    /* x1 = L11^-T (x1 - L21^T x2). */
    void (*backward)(const struct tile *l, scalar *x, int32_t width);

    /* y -= L x, and y -= L^T x, for a rectangular L. */
    void (*forward_update)(const struct tile *l, const scalar *x, scalar *y, int32_t width);
    void (*backward_update)(const struct tile *l, const scalar *x, scalar *y, int32_t width);

    /* r -= A x, as if in twice the working precision. Unless `terms` is null, it gets |A| |x|.
     * `spare` has room for n doubles. */
    void (*residual)(const struct symmetric *a, const double *x, double *r, double *terms,
                     double *spare);
};

enum kernel_set {
    KERNELS_AUTO,
    KERNELS_AVX512,
    KERNELS_AVX2,
    KERNELS_NEON,
    KERNELS_PORTABLE,
    KERNELS_BLAS,
};

/* The kernels of a set, or an error if this build or this processor cannot run them. */
spica_status kernels_select(enum kernel_set set, const struct kernels **kernels);

/* Whether this build and this processor have the instructions for a set. */
bool kernels_supported(enum kernel_set set);

/* Bracket each use of a set. OpenBLAS is held to one thread in between. */
void kernels_enter(const struct kernels *kernels);
void kernels_leave(const struct kernels *kernels);

#endif
