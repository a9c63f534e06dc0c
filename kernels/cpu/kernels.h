/* The dense kernels for the CPU. They work on plain tiles, and know neither the runtime nor the
 * tree.
 *
 * A kernel set is a table of them for one instruction set, or for OpenBLAS. All sets but `blas` are
 * compiled from one source, kernels/cpu/vector/, and give the same bits. */
#ifndef SPICA_KERNELS_CPU_KERNELS_H
#define SPICA_KERNELS_CPU_KERNELS_H

#include "base/pivots.h"
#include "base/sum.h"
#include "base/symmetric.h"
#include "base/update.h"
#include "spica/spica.h"

#include <stdbool.h>

/* The size of a kernel's `scratch`, in entries and in bytes. The scratch is workspace for one call
 * at a time, and must start on a cache line. */
enum { KERNEL_SCRATCH = 240 * 1024, KERNEL_SCRATCH_BYTES = KERNEL_SCRATCH * sizeof(scalar) };

/* A multiple of every set's `lanes`. */
enum { MOST_LANES = 8 };

/* Runs an update in place of the `update` kernel, with the same result, so that other workers can
 * take part in it. `run` may be null. */
struct update_hook {
    void (*run)(const void *context, const struct update *update);
    const void *context;
};

/* The number of pivots that `eliminate` takes between two updates of the remaining columns, or one
 * more if the last pivot is 2x2. Changing it changes the rounding of results. */
enum { PIVOT_BATCH = 32 };

/* The input of `eliminate`: a lower trapezoid `a` whose columns are fully summed. In strict
 * compressed pivoting (see pivoting.h), its last rows hold bounds on magnitudes, not entries. */
struct elimination_block {
    struct tile a;
    int32_t tested; /* how many rows, from the top, the threshold tests see */
    int32_t bounds; /* how many rows, from the bottom, hold bounds */
    struct pivot_rule rule;
    scalar *work; /* 2 a.rows entries and, with bounds, PIVOT_BATCH + 1 more for each column */
    struct update_hook hook;
};

/* Whether strict compressed pivoting should compute its bounds afresh and try again, after a round
 * that eliminated `eliminated` columns and left `left`. Bounds loosen with every pivot, so columns
 * that fail on them may pass on fresh ones. */
static inline bool bounds_repay_renewal(int32_t eliminated, int32_t left)
{
    return left > 0 && 64 * (int64_t)eliminated >= left;
}

/* A kernel set.
 *
 * Right-hand sides are interleaved: row i of x is x[i * width] to x[i * width + width - 1]. The
 * width is 1 or a multiple of `lanes`, and in Spica's own sets it never changes a result.
 *
 * An entry of L that is smaller in magnitude than `negligible` becomes zero as soon as it is
 * computed, so that no product of entries is subnormal. Many processors take a hundred times longer
 * over subnormal numbers. */
struct kernels {
    const char *name;
    bool is_own;   /* whether the set is Spica's own, from kernels/cpu/vector/ */
    int32_t lanes; /* the entries in a vector register */

    /* Cholesky: [A11; A21] = [L11; L21] L11^T in place, for a tile with at least as many rows as
     * columns. Returns the number of leading columns whose pivots were positive. If that is not all
     * of them, the tile is left partly factored. */
    int32_t (*factorize)(const struct tile *a, real negligible, scalar *scratch);

    /* B = B L^-T, for lower triangular L. */
    void (*solve)(const struct tile *l, const struct tile *b, real negligible, scalar *scratch);

    /* C -= A D B^T, as base/update.h defines it. */
    void (*update)(const struct update *update, scalar *scratch);

    /* Extend-add: To(map[i], map[j]) += From(i, j), for those i >= j that land in the tile `to`.
     * Indices are those of the two fronts. The map must not be null. */
    void (*assemble)(const struct tile *from, const int32_t *map, const struct tile *to);

    /* As `assemble`, but into double-double sums (base/sum.h), whose high parts are in `to`. The
     * map may be null. */
    void (*accumulate)(const struct tile *from, const int32_t *map, const struct tile *to,
                       const struct extension *sum);

    /* P A P^T = L D L^T in place, as far as pivots pass the tests, with P and D written to the
     * arrays of `pivots`. The columns that are not eliminated come last, updated by the others.
     * `kernels` is the set itself. */
    void (*eliminate)(const struct kernels *kernels, const struct elimination_block *block,
                      struct pivots *pivots, scalar *scratch);

    /* B = B D^-1. largest[k] gets the largest magnitude in the result under the pivot of column k,
     * which for a 2x2 pivot covers both columns. Under a zero pivot the column becomes zero, and
     * largest[k] is infinite if an entry was larger than `small`, else 0. */
    void (*divide)(const struct tile *b, const scalar *d, real small, real negligible,
                   real *largest);

    /* For L = [L11; L21] and x = [x1; x2]: x1 = L11^-1 x1, then x2 -= L21 x1. */
    void (*forward)(const struct tile *l, scalar *x, int32_t width);

    /* For the same L and x: x1 = L11^-T (x1 - L21^T x2). */
    void (*backward)(const struct tile *l, scalar *x, int32_t width);

    /* y -= L x, and y -= L^T x, for a rectangular L. */
    void (*forward_update)(const struct tile *l, const scalar *x, scalar *y, int32_t width);
    void (*backward_update)(const struct tile *l, const scalar *x, scalar *y, int32_t width);

    /* r -= A x for one vector, as if in twice the working precision. Unless `terms` is null, it
     * gets |A| |x|. `spare` is workspace of n doubles. */
    void (*residual)(const struct symmetric *a, const double *x, double *r, double *terms,
                     double *spare);
};

/* The values of the option `kernels`. */
enum kernel_set {
    KERNELS_AUTO,
    KERNELS_AVX512,
    KERNELS_AVX2,
    KERNELS_NEON,
    KERNELS_PORTABLE,
    KERNELS_BLAS,
};

/* Points `*kernels` at the static table of a set; KERNELS_AUTO takes the fastest that runs here.
 * Fails, leaving `*kernels` unchanged, if this build or this processor cannot run the set, or if
 * the set is `blas` and OpenBLAS cannot be loaded. */
spica_status kernels_select(enum kernel_set set, const struct kernels **kernels);

/* Whether this build and this processor have the instructions for a set. It does not check that
 * OpenBLAS can be loaded. */
bool kernels_supported(enum kernel_set set);

/* Call these before and after each use of a set. With `blas`, OpenBLAS is held to one thread in
 * between; with the other sets they do nothing. */
void kernels_enter(const struct kernels *kernels);
void kernels_leave(const struct kernels *kernels);

#endif
