/* Divides the rows of a solve by D, and takes the norms of a residual. */
#include "kernels/cpu/rows.h"

void divide_rows(const scalar *d, int32_t count, scalar *rows, int64_t width)
{
    for (int64_t k = 0; k < count; k += pivot_size(d, k)) {
        const scalar *pivot = d + 2 * k;
        scalar *x = rows + k * width;
        if (pivot_size(d, k) == 1) {
            const scalar reciprocal = pivot[0] != 0 ? 1 / pivot[0] : 0;
            for (int64_t c = 0; c < width; c++)
                x[c] *= reciprocal;
            continue;
        }
        const struct pair_inverse inverse = invert_pair(pivot[0], pivot[1], pivot[2]);
        for (int64_t c = 0; c < width; c++) {
            const scalar first = x[c];
            x[c] = first * inverse.first + x[width + c] * inverse.off;
            x[width + c] = first * inverse.off + x[width + c] * inverse.second;
        }
    }
}

struct norms norms_of(int32_t n, const double *b, const double *x, const double *r,
                      const double *terms)
{
    struct norms norms = {0};
    bool is_finite = true;
    for (int32_t i = 0; i < n; i++) {
        const double size = fabs(r[i]), own = terms[i] + fabs(b[i]);
        is_finite &= size < INFINITY;
        norms.r = max_real(norms.r, size);
        norms.x = max_real(norms.x, fabs(x[i]));
        norms.b = max_real(norms.b, fabs(b[i]));
        if (__builtin_expect(size > 0.99 * norms.worst * own, false)) /* spares most divisions */
            norms.worst = max_real(norms.worst, size / own);
    }
    norms.r = is_finite ? norms.r : INFINITY;
    return norms;
}
