/* A tile that is being summed in extended precision.
 *
 * Each entry is known to be within its bound of the exact sum of its terms, whatever order they
 * came in. It is rounded by a rule that depends on the exact sum alone, so if all values within the
 * bound round alike, every order gives the same double. */
#ifndef SPICA_BASE_SUM_H
#define SPICA_BASE_SUM_H

#include "base/tile.h"

#include <stdbool.h>

#if defined(__SIZEOF_FLOAT128__)
__extension__ typedef __float128 quad;
#else
typedef long double quad;
#endif

/* What a double-double addition rounded away from an entry. */
struct spill {
    int64_t entry; /* its offset in the tile */
    double value;
};

/* Those of a tile, with which its sums are exact. */
struct spills {
    struct spill *item;
    int64_t count, capacity;
    bool short_of_memory;
};

/* The arrays are laid out like the tile. In double-double, the tile holds the high parts. */
struct extension {
    double *low;
    quad *quad;
    double *bound;
    bool *inexact;         /* for each column; if false its bounds are zero, and not yet written */
    struct spills *spills; /* null unless they are to be kept */
};

/* How many sums a plain rounding could not have been sure of, by what settled them. */
struct rounding_counts {
    int64_t cancel;   /* the drop tolerance */
    int64_t boundary; /* the shift */
    int64_t remain;   /* neither */
};

/* Makes column j's bounds ready to be added to. */
static inline void open_bounds(const struct tile *tile, const struct extension *sum, int32_t j)
{
    if (!sum->inexact[j])
        memset(sum->bound + (int64_t)j * tile->ld, 0, tile->rows * sizeof(double));
    sum->inexact[j] = true;
}

/* a + b = sum + *error, exactly. */
static inline double two_sum(double a, double b, double *error)
{
    const double sum = a + b;
    const double moved = sum - a;
    *error = (a - (sum - moved)) + (b - moved);
    return sum;
}

#endif
