/* The vector layer in plain C. It is the definition that the other instruction sets follow. */
#ifndef SPICA_KERNELS_CPU_VECTOR_PORTABLE_H
#define SPICA_KERNELS_CPU_VECTOR_PORTABLE_H

#include <math.h>

enum { LANES = 2, STRIP = 4 };
typedef struct {
    scalar low, high;
} vec;

/* A vector with `value` in every lane. */
INLINE vec vec_all(scalar value)
{
    return (vec){value, value};
}

/* Loads and stores need no alignment. */
INLINE vec vec_load(const scalar *from)
{
    return (vec){from[0], from[1]};
}

INLINE void vec_store(scalar *to, vec value)
{
    to[0] = value.low;
    to[1] = value.high;
}

/* Reads 0 <= count < LANES entries, and nothing past them; the other lanes are zero. */
INLINE vec vec_load_first(const scalar *from, int count)
{
    return (vec){count > 0 ? from[0] : 0, 0};
}

/* Writes the first 0 <= count < LANES entries, and nothing past them. */
INLINE void vec_store_first(scalar *to, vec value, int count)
{
    if (count > 0)
        to[0] = value.low;
}

INLINE vec vec_add(vec a, vec b)
{
    return (vec){a.low + b.low, a.high + b.high};
}

INLINE vec vec_sub(vec a, vec b)
{
    return (vec){a.low - b.low, a.high - b.high};
}

/* Whether every lane is zero. */
INLINE bool vec_is_zero(vec a)
{
    return a.low == 0 && a.high == 0;
}

INLINE vec vec_mul(vec a, vec b)
{
    return (vec){a.low * b.low, a.high * b.high};
}

INLINE vec vec_abs(vec a)
{
    return (vec){fabs(a.low), fabs(a.high)};
}

/* +0 where |a| < least, and elsewhere a. */
INLINE vec vec_drop_below(vec a, vec least)
{
    return (vec){fabs(a.low) < least.low ? 0 : a.low, fabs(a.high) < least.high ? 0 : a.high};
}

/* The larger of a and b in each lane, and b where a is NaN. */
INLINE vec vec_max(vec a, vec b)
{
    return (vec){a.low > b.low ? a.low : b.low, a.high > b.high ? a.high : b.high};
}

/* c - a b, rounded once. */
INLINE vec vec_fnma(vec a, vec b, vec c)
{
    return (vec){fma(-a.low, b.low, c.low), fma(-a.high, b.high, c.high)};
}

#endif
