/* The state of a tile whose updates are summed in extended precision, so that the result does not
 * depend on their order (the options reproducible=extended and quad).
 *
 * Each entry is known to be within its bound of the exact sum of its terms, whatever order they
 * came in. It is rounded by a rule that depends on the exact sum alone (kernels/cpu/rounding.h), so
 * if all values within the bound round alike, every order gives the same double. The method is that
 * of Hogg and Scott, "Achieving bit compatibility in sparse direct solvers" (2013). */
#ifndef SPICA_BASE_SUM_H
#define SPICA_BASE_SUM_H

#include "base/tile.h"

#include <stdbool.h>

#if defined(__SIZEOF_FLOAT128__)
__extension__ typedef __float128 quad;
#else
typedef long double quad;
#endif

/* A spill is the rounding error of one double-double addition to an entry. */
struct spill {
    int64_t entry; /* the entry's offset in the tile */
    double value;
};

/* All the spills of a tile. An entry's double-double sum plus its spills is its exact sum. */
struct spills {
    struct spill *item;
    int64_t count, capacity;
    bool short_of_memory; /* an allocation failed, so the exact sums cannot be had */
};

/* The extra storage of a tile's extended sums. `low`, `quad` and `bound` are laid out like the
 * tile. In double-double, the tile itself holds the high parts. */
struct extension {
    double *low;           /* the low parts, in double-double */
    quad *quad;            /* the whole sums, in binary128; null in double-double */
    double *bound;         /* a bound on each sum's error */
    bool *inexact;         /* for each column; if false its bounds are zero, and not yet written */
    struct spills *spills; /* null unless the spills are to be kept */
};

/* Counts of the sums that rounding to nearest would have left in doubt, by what settled them.
 * kernels/cpu/rounding.h defines the drop tolerance and the shift. */
struct rounding_counts {
    int64_t cancel;   /* settled by the drop tolerance */
    int64_t boundary; /* settled by the shift */
    int64_t remain;   /* settled by neither, or put in doubt by the shift */
};

/* Marks column j as inexact, and zeroes its bounds the first time, so that they can be added to. */
static inline void open_bounds(const struct tile *tile, const struct extension *sum, int32_t j)
{
    if (!sum->inexact[j])
        memset(sum->bound + (int64_t)j * tile->ld, 0, tile->rows * sizeof(double));
    sum->inexact[j] = true;
}

/* Knuth's TwoSum: returns the rounded a + b, and sets `*error` to exactly what that lost. */
static inline double two_sum(double a, double b, double *error)
{
    const double sum = a + b;
    const double moved = sum - a;
    *error = (a - (sum - moved)) + (b - moved);
    return sum;
}

#endif
