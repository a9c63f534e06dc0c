/* Converts numbers to and from decimal text, whatever the locale. */
#ifndef SPICA_LIB_IO_DECIMAL_H
#define SPICA_LIB_IO_DECIMAL_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Reads the digits at p, at most eight, into `*value`, and returns their count. It handles them
 * together as the bytes of one 64-bit word, so eight bytes must be readable at p. */
static inline int scan_few_digits(const char *p, uint32_t *value)
{
    const uint64_t ones = UINT64_C(0x0101010101010101);
    uint64_t x;
    memcpy(&x, p, sizeof x);
    if (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)
        x = __builtin_bswap64(x);
    x ^= '0' * ones;
    const uint64_t above_nine = (x | (x + (0x80 - 10) * ones)) & 0x80 * ones;
    const int count = above_nine ? __builtin_ctzll(above_nine) / 8 : 8;

    /* Drop the other bytes, then join neighbours: digits into pairs, fours, and the whole. */
    x = count > 0 ? x << (64 - 8 * count) : 0;
    x = (x * 10 + (x >> 8)) & UINT64_C(0x00ff00ff00ff00ff);
    x = (x * 100 + (x >> 16)) & UINT64_C(0x0000ffff0000ffff);
    *value = (uint32_t)(x * 10000 + (x >> 32));
    return count;
}

/* Reads the number that starts [text, end), correctly rounded; one that is too large gives an
 * infinity. Takes Fortran's exponents too: 1D5, 1Q5, and 1.0+100 with exactly three digits.
 * Returns the end of the number, or null if there is none. */
const char *scan_real(const char *text, const char *end, double *value);

/* The size of a buffer that holds any formatted number and its terminating null. */
enum { NUMBER_SIZE = 32 };

/* Both write null-terminated text into a buffer of NUMBER_SIZE bytes, and return its length. A
 * finite real gets 15 significant digits or fewer if they read back to the same bits, and otherwise
 * 17. */
int format_integer(char *text, int64_t value);
int format_real(char *text, double value);

#endif
