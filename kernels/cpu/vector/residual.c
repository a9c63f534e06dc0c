/* The `residual` kernel: r -= A x with compensated sums, as in Dot2 of Ogita, Rump and Oishi,
 * "Accurate sum and dot product" (2005). It uses no vectors, and is compiled for each instruction
 * set only to get the fused multiply-add. */
#include "kernels/cpu/vector/vector.h"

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

/* One pass over A, in which each off-diagonal entry serves its row and its column. `spare` holds
 * the low parts of r. A row is complete once its own list has been read. */
INLINE void subtract_all(const struct symmetric *a, const double *x, double *r, double *terms,
                         double *spare)
{
    for (int32_t k = 0; k < a->n; k++) {
        const int32_t j = a->row[a->start[k]];
        const double x_j = x[j];
        double high = r[j];
        double low = spare[j];
        double own = fabs(a->value[a->start[k]] * x_j);
        subtract_product(&high, &low, a->value[a->start[k]], x_j);
        for (int64_t e = a->start[k] + 1; e < a->start[k + 1]; e++) {
            const int32_t i = a->row[e];
            const double value = a->value[e], x_i = x[i];
            subtract_product(&high, &low, value, x_i);
            subtract_product(&r[i], &spare[i], value, x_j);
            own += fabs(value * x_i);
            if (terms)
                terms[i] += fabs(value * x_j);
        }
        r[j] = high + low;
        if (terms)
            terms[j] += own;
    }
}

void residual_kernel(const struct symmetric *a, const double *x, double *r, double *terms,
                     double *spare)
{
    memset(spare, 0, a->n * sizeof *spare);
    if (terms)
        subtract_all(a, x, r, memset(terms, 0, a->n * sizeof *terms), spare);
    else
        subtract_all(a, x, r, NULL, spare);
}
