/* Small arithmetic helpers. The device compilers read this file too. */
#ifndef SPICA_BASE_NUMBERS_H
#define SPICA_BASE_NUMBERS_H

#include <stdint.h>

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

static inline int32_t min32(int32_t a, int32_t b)
{
    return a < b ? a : b;
}

static inline int32_t max32(int32_t a, int32_t b)
{
    return a > b ? a : b;
}

static inline int64_t min64(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t max64(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* The larger of two numbers, in one instruction, unlike fmax(). It ignores a NaN in `b` only. */
static inline double max_real(double a, double b)
{
    return b > a ? b : a;
}

/* How many pieces of at most `size` make up `total`. */
static inline int32_t pieces(int32_t total, int32_t size)
{
    return total / size + (total % size != 0);
}

static inline int64_t round_up(int64_t value, int64_t multiple)
{
    return (value + multiple - 1) / multiple * multiple;
}

/* The entries of a triangle of order n, diagonal included. */
static inline int64_t triangle_size(int64_t n)
{
    return n * (n + 1) / 2;
}

#endif
