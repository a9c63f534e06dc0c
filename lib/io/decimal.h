/* Numbers to and from decimal text, whatever the locale. */
#ifndef SPICA_LIB_IO_DECIMAL_H
#define SPICA_LIB_IO_DECIMAL_H

#include <stdbool.h>
#include <stdint.h>

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Reads the number that starts [text, end), correctly rounded; one that is too large gives an
 * infinity. Takes Fortran's exponents too: 1D5, 1Q5, and 1.0+100 with exactly three digits.
 * Returns the end of the number, or null if there is none. */
const char *scan_real(const char *text, const char *end, double *value);

/* Holds the text of any number, with a null after it. */
enum { NUMBER_SIZE = 32 };

/* Write null-terminated text and return its length. A finite real gets 15 significant digits or
 * fewer if they read back to the same bits, and otherwise 17. */
int format_integer(char *text, int64_t value);
int format_real(char *text, double value);

#endif
