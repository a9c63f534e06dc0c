/* Norms, inner products and updates of dense vectors, as plain loops with a fixed order. */
#include "lib/matrix/vectors.h"

#include <math.h>
#include <string.h>

double largest_magnitude(const double *x, int64_t n)
{
    double largest = 0;
    bool is_nan = false;
    for (int64_t i = 0; i < n; i++) {
        largest = fabs(x[i]) > largest ? fabs(x[i]) : largest;
        is_nan |= isnan(x[i]) != 0;
    }
    return is_nan ? NAN : largest;
}

/* Adding 1 to the exponent field carries into the sign bit only if the field is all ones, as it is
 * in infinities and NaNs. Unlike a loop of comparisons, this one vectorizes. */
bool all_finite(const double *x, int64_t n)
{
    const uint64_t one = UINT64_C(1) << 52, exponent = 0x7ff * one;
    uint64_t carries = 0;
    for (int64_t i = 0; i < n; i++) {
        uint64_t bits;
        memcpy(&bits, &x[i], sizeof bits);
        carries |= (bits & exponent) + one;
    }
    return carries >> 63 == 0;
}

double dot(const double *x, const double *y, int64_t n)
{
    enum { SUMS = 4 }; /* independent partial sums, whose additions can overlap */
    double sum[SUMS] = {0};
    int64_t i = 0;
    for (; i + SUMS <= n; i += SUMS)
        for (int k = 0; k < SUMS; k++)
            sum[k] += x[i + k] * y[i + k];
    for (; i < n; i++)
        sum[0] += x[i] * y[i];
    return (sum[0] + sum[1]) + (sum[2] + sum[3]);
}

void add_multiple(double *y, double factor, const double *x, int64_t n)
{
    for (int64_t i = 0; i < n; i++)
        y[i] += factor * x[i];
}

double normalize(double *x, int64_t n)
{
    const double largest = largest_magnitude(x, n);
    if (largest == 0)
        return 0;
    for (int64_t i = 0; i < n; i++)
        x[i] /= largest;
    const double length = sqrt(dot(x, x, n));
    for (int64_t i = 0; i < n; i++)
        x[i] /= length;
    return largest * length;
}
