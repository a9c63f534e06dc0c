/* Base-2 logarithms and powers of finite doubles. They are computed from the IEEE 754 bits, without
 * the C library, and so are the same on every machine. */
#ifndef SPICA_LIB_SCALE_LOGARITHM_H
#define SPICA_LIB_SCALE_LOGARITHM_H

#include <float.h>
#include <stdint.h>
#include <string.h>

enum { FRACTION_BITS = DBL_MANT_DIG - 1, EXPONENT_BIAS = DBL_MAX_EXP - 1 };

/* The weight of x is log2 |x| in steps of 1 / STEPS_PER_BIT. Finer steps would not show in factors
 * that are powers of two, and ties make a matching easier to find. */
enum { STEPS_PER_BIT = 4 };

/* For a nonzero |x| = 2^e (1 + f) with 0 <= f < 1, returns e + f in fixed point, with FRACTION_BITS
 * bits after the point. x may be subnormal. */
static inline int64_t exponent_and_fraction(double x)
{
    const int64_t unit = INT64_C(1) << FRACTION_BITS;
    int64_t bits;
    memcpy(&bits, &x, sizeof bits);
    bits &= INT64_MAX;
    if (bits >= unit)
        return bits - EXPONENT_BIAS * unit;
    const int subnormal_by = __builtin_clzll((uint64_t)bits) - __builtin_clzll((uint64_t)unit);
    return (bits << subnormal_by) - (EXPONENT_BIAS + subnormal_by) * unit;
}

/* The least e with |x| <= 2^e, for x other than 0. */
static inline int32_t ceiling_log2(double x)
{
    return (int32_t)((exponent_and_fraction(x) - 1) >> FRACTION_BITS) + 1;
}

/* The whole number of steps nearest to log2 |x|, for x other than 0. */
static inline int32_t weight_of_value(double x)
{
    /* The fraction fields of 2^(1/8), 2^(3/8), 2^(5/8) and 2^(7/8): the midpoints between steps. */
    static const int64_t HALFWAY[STEPS_PER_BIT] = {0x172b83c7d517b, 0x4bfdad5362a27,
                                                   0x8ace5422aa0db, 0xd5818dcfba487};
    const int64_t fixed = exponent_and_fraction(x);
    const int64_t fraction = fixed & ((INT64_C(1) << FRACTION_BITS) - 1);
    int32_t weight = (int32_t)(fixed >> FRACTION_BITS) * STEPS_PER_BIT;
    for (int step = 0; step < STEPS_PER_BIT; step++)
        weight += fraction > HALFWAY[step];
    return weight;
}

/* Returns 2^exponent, which must be a normal number. */
static inline double power_of_two(int32_t exponent)
{
    const int64_t bits = (int64_t)(exponent + EXPONENT_BIAS) << FRACTION_BITS;
    double power;
    memcpy(&power, &bits, sizeof power);
    return power;
}

#endif
