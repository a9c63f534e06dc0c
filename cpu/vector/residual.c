/* The compensated residual. It has no use for the lanes, only for the fused multiply-add. */
#include "cpu/vector/vector.h"

#include <math.h>
#include <string.h>

/* (high, low) -= a b, with the rounding errors of the product and of the sum gathered in low. */
INLINE void subtract_product(double *high, double *low, double a, double b)
{
    const double product = a * b;
    double error;
    *high = two_sum(*high, -product, &error);
    *low += error - fma(a, b, -product);
}

void residual_kernel(const struct symmetric *a, const double *x, double *r, double *spare)
{
    memset(spare, 0, a->n * sizeof *spare);
    for (int32_t k = 0; k < a->n; k++) {
        const int32_t j = a->row[a->start[k]];
        const double x_j = x[j];
        double high = r[j];
        double low = spare[j];
        subtract_product(&high, &low, a->value[a->start[k]], x_j);
        for (int64_t e = a->start[k] + 1; e < a->start[k + 1]; e++) {
            const int32_t i = a->row[e];
            subtract_product(&high, &low, a->value[e], x[i]);
            subtract_product(&r[i], &spare[i], a->value[e], x_j);
        }
        r[j] = high + low;
    }
}
