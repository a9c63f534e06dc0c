/* Converts between decimal text and doubles, with correct rounding.
 *
 * A decimal is w * 10^q for integers w and q. If w fits in 64 bits, it is multiplied by a 128-bit
 * approximation of 10^q, and the product's top bits nearly always decide the rounding. This is the
 * Eisel-Lemire method (Lemire, "Number Parsing at a Gigabyte per Second", 2021). The cases that it
 * cannot decide go to strtod(). */
#include "lib/io/decimal.h"

#include <langinfo.h>
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

__extension__ typedef unsigned __int128 uint128;

enum {
    WORD_DIGITS = 19,      /* this many digits always fit in 64 bits */
    DECIDING_DIGITS = 768, /* no midpoint between adjacent doubles has more digits */
    LEAST_POWER = -326,
    GREATEST_POWER = 308,
    EXPONENT_CAP = 1000000000,
};

/* A scanned number. Its magnitude is the integer that the digits in [first, last) spell, ignoring
 * any point, times 10^exponent. */
struct decimal {
    const char *first, *last;
    int64_t digits;
    int64_t exponent;
    uint64_t word; /* the digits as an integer, modulo 2^64 */
};

/* 10^q is mantissa * 2^exponent, with the mantissa's top bit set. Each step of the recurrences
 * that make it truncates by less than 2^-122, so the relative error stays below 2^-113. */
static struct power {
    uint128 mantissa;
    int exponent;
} powers[GREATEST_POWER - LEAST_POWER + 1];

static atomic_bool powers_made;

static struct power normalised(uint128 mantissa, int exponent)
{
    const int shift = __builtin_clzll((uint64_t)(mantissa >> 64));
    return (struct power){mantissa << shift, exponent - shift};
}

static void make_powers(void)
{
    struct power *ten = powers - LEAST_POWER;
    ten[0] = (struct power){(uint128)1 << 127, -127};
    for (int q = 0; q < GREATEST_POWER; q++)
        ten[q + 1] = normalised((ten[q].mantissa >> 4) * 10, ten[q].exponent + 4);
    for (int q = 0; q > LEAST_POWER; q--)
        ten[q - 1] = normalised(ten[q].mantissa / 10, ten[q].exponent);
    powers_made = true;
}

static const struct power *power_of_ten(int64_t q)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (!powers_made)
        pthread_once(&once, make_powers);
    return &powers[q - LEAST_POWER];
}

/* Rounds word * 10^q to the nearest double, from a 128-bit product. Returns false if a nonzero
 * result is not a normal number, or lies so near a midpoint that the product's error could
 * matter. */
static inline bool round_quickly(uint64_t word, int64_t q, double *value)
{
    *value = 0;
    if (word == 0)
        return true;
    if (q < LEAST_POWER || q > GREATEST_POWER)
        return false;
    const struct power *power = power_of_ten(q);
    const int shift = __builtin_clzll(word);
    word <<= shift;
    uint128 product = (uint128)word * (uint64_t)(power->mantissa >> 64) +
                      ((uint128)word * (uint64_t)power->mantissa >> 64);
    const int spare = !(product >> 127);
    product <<= spare;

    /* The top 53 bits are kept, and the next 32 show how near a midpoint is. */
    const uint64_t kept = (uint64_t)(product >> 75);
    const uint32_t rest = (uint32_t)(product >> 43);
    const int biased = power->exponent + 64 + 127 - shift - spare + 1023;
    if (rest == 0x7fffffff || rest == 0x80000000 || biased < 1 || biased > 2046)
        return false;
    const uint64_t bits = ((uint64_t)(biased - 1) << 52) + kept + (rest >> 31);
    memcpy(value, &bits, sizeof bits);
    return true;
}

/* Rounds any decimal with strtod(). The text passed has no point, so the locale does not matter.
 * Digits beyond DECIDING_DIGITS are replaced by one sticky digit, which is 1 if any is nonzero. */
static double round_exactly(const struct decimal *d)
{
    char text[DECIDING_DIGITS + 2 + NUMBER_SIZE];
    int length = 0;
    int64_t exponent = d->exponent;
    bool inexact = false;
    for (const char *p = d->first; p < d->last; p++) {
        if (*p == '.' || (*p == '0' && length == 0))
            continue;
        if (length < DECIDING_DIGITS) {
            text[length++] = *p;
        } else {
            inexact |= *p != '0';
            exponent++;
        }
    }
    text[length++] = inexact ? '1' : '0';
    text[length++] = 'e';
    format_integer(text + length, exponent - 1);
    return strtod(text, NULL);
}

/* Rounds a decimal of more than WORD_DIGITS digits. With w its leading significant digits, it lies
 * between w * 10^q and (w + 1) * 10^q. If those round to the same double, that is the result. */
static double round_long(const struct decimal *d)
{
    uint64_t word = 0;
    int64_t q = d->exponent + d->digits;
    int taken = 0;
    for (const char *p = d->first; p < d->last && taken < WORD_DIGITS; p++) {
        if (*p == '.')
            continue;
        word = 10 * word + (uint64_t)(*p - '0');
        taken += word != 0;
        q--;
    }
    double below, above;
    if (round_quickly(word, q, &below) && round_quickly(word + (q > d->exponent), q, &above) &&
        below == above)
        return below;
    return round_exactly(d);
}

static inline const char *scan_digits(const char *p, const char *end, uint64_t *word)
{
    for (; p < end && is_digit(*p); p++)
        *word = 10 * *word + (uint64_t)(*p - '0');
    return p;
}

static inline const char *scan_sign(const char *p, const char *end, bool *negative)
{
    *negative = p < end && *p == '-';
    return p + (*negative | (p < end && *p == '+'));
}

/* Adds the exponent at p, if there is one, to that of `d`, and returns the end of the number. */
static inline const char *scan_exponent(const char *p, const char *end, struct decimal *d)
{
    if (p == end)
        return p;
    const int lower = *p | 0x20;
    const bool lettered = lower == 'e' || lower == 'd' || lower == 'q';
    bool negative;
    const char *first = scan_sign(p + lettered, end, &negative);
    const char *last = first;
    int64_t exponent = 0;
    for (; last < end && is_digit(*last); last++)
        if (exponent < EXPONENT_CAP)
            exponent = 10 * exponent + (*last - '0');

    /* Fortran drops the letter to make room for a third digit. */
    const bool pointed = d->last - d->first > d->digits;
    const bool bare = pointed && last - first == 3 && (last == end || *last != '.');
    if (lettered ? last == first : !bare)
        return p;
    d->exponent += negative ? -exponent : exponent;
    return last;
}

const char *scan_real(const char *text, const char *end, double *value)
{
    bool negative;
    struct decimal d = {.first = scan_sign(text, end, &negative)};
    const char *p = scan_digits(d.first, end, &d.word);
    d.digits = p - d.first;
    if (p < end && *p == '.') {
        const char *fraction = ++p;
        for (uint32_t eight; end - p >= 8 && scan_few_digits(p, &eight) == 8; p += 8)
            d.word = d.word * 100000000 + eight;
        p = scan_digits(p, end, &d.word);
        d.digits += p - fraction;
        d.exponent = fraction - p;
    }
    if (d.digits == 0)
        return NULL;
    d.last = p;
    p = scan_exponent(p, end, &d);

    double magnitude;
    if (d.digits > WORD_DIGITS)
        magnitude = round_long(&d);
    else if (!round_quickly(d.word, d.exponent, &magnitude))
        magnitude = round_exactly(&d);
    *value = copysign(magnitude, 0.5 - negative);
    return p;
}

int format_integer(char *text, int64_t value)
{
    char reversed[NUMBER_SIZE];
    int count = 0;
    uint64_t magnitude = value < 0 ? -(uint64_t)value : (uint64_t)value;
    do
        reversed[count++] = (char)('0' + magnitude % 10);
    while (magnitude /= 10);
    int length = 0;
    if (value < 0)
        text[length++] = '-';
    while (count > 0)
        text[length++] = reversed[--count];
    text[length] = '\0';
    return length;
}

/* Formats as printf's %g does, but with a point in place of the locale's decimal mark. */
static int format_digits(char *text, int digits, double value)
{
    snprintf(text, NUMBER_SIZE, "%.*g", digits, value);
    const char *mark = nl_langinfo(RADIXCHAR);
    char *at = strstr(text, mark);
    if (at) {
        const char *fraction = at + strlen(mark);
        *at = '.';
        memmove(at + 1, fraction, strlen(fraction) + 1);
    }
    return (int)strlen(text);
}

int format_real(char *text, double value)
{
    if (value != 0 && fabs(value) < 1e15 && value == (double)(int64_t)value)
        return format_integer(text, (int64_t)value);
    const int length = format_digits(text, 15, value);
    double again;
    if (scan_real(text, text + length, &again) && again == value)
        return length;
    return format_digits(text, 17, value);
}
