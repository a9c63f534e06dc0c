/* The `divide` kernel: B = B D^-1 for a D of 1x1 and 2x2 pivots. It also finds the largest
 * magnitude under each pivot, for the a posteriori threshold test. */
#include "kernels/cpu/vector/divide.h"

#include <string.h>

void divide_kernel(const struct tile *b, const scalar *d, real small, real negligible,
                   real *largest)
{
    for (int32_t k = 0; k < b->columns; k += pivot_size(d, k)) {
        const scalar *pivot = d + 2 * (int64_t)k;
        scalar *x = tile_column(b, k);
        if (pivot_size(d, k) == 2) {
            const struct pair_inverse inverse = invert_pair(pivot[0], pivot[1], pivot[2]);
            largest[k] = largest[k + 1] =
                divide_pair(x, x + b->ld, inverse, negligible, x, x + b->ld, b->rows);
        } else if (pivot[0] != 0) {
            largest[k] = divide_column(x, 1 / pivot[0], negligible, x, b->rows);
        } else {
            largest[k] = largest_of(x, b->rows) > small ? INFINITY : 0;
            memset(x, 0, b->rows * sizeof *x);
        }
    }
}
