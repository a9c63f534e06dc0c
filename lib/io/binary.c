/* Decodes the numbers of a binary file byte by byte, so that neither alignment nor the host's byte
 * order matters. */
#include "lib/io/binary.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

bool take_bytes(struct bytes *from, int64_t count, int size, struct bytes *taken)
{
    if (count < 0 || count > from->size / size)
        return false;
    *taken = (struct bytes){from->at, count * size};
    from->at += taken->size;
    from->size -= taken->size;
    return true;
}

uint64_t unsigned_at(const uint8_t *at, int size, bool big_endian)
{
    uint64_t bits = 0;
    for (int b = 0; b < size; b++)
        bits = bits << 8 | at[big_endian ? b : size - 1 - b];
    return bits;
}

bool take_numbers(struct bytes *from, int64_t count, struct number_type type,
                  struct numbers *numbers)
{
    struct bytes taken;
    *numbers = (struct numbers){type, count, from->at};
    return take_bytes(from, count, type.size, &taken);
}

static uint64_t bits_at(const struct numbers *numbers, int64_t k)
{
    const struct number_type type = numbers->type;
    return unsigned_at(numbers->at + k * type.size, type.size, type.big_endian);
}

int64_t whole_at(const struct numbers *numbers, int64_t k)
{
    const uint64_t bits = bits_at(numbers, k);
    if (numbers->type.kind == 'u')
        return bits > INT64_MAX ? INT64_MAX : (int64_t)bits;
    const uint64_t sign = UINT64_C(1) << (8 * numbers->type.size - 1) % 64;
    return (int64_t)((bits ^ sign) - sign);
}

double real_at(const struct numbers *numbers, int64_t k)
{
    if (numbers->type.kind == 'i')
        return (double)whole_at(numbers, k);
    const uint64_t bits = bits_at(numbers, k);
    if (numbers->type.kind == 'u')
        return (double)bits;
    const uint32_t low_bits = (uint32_t)bits;
    double wide;
    float narrow;
    memcpy(&wide, &bits, sizeof wide);
    memcpy(&narrow, &low_bits, sizeof narrow);
    return numbers->type.size == sizeof wide ? wide : narrow;
}

spica_status add_binary_entry(struct entries *list, const struct lines *in, int64_t i, int64_t j,
                              double value, bool dense)
{
    if (i < 0 || i >= list->shape.rows || j < 0 || j >= list->shape.columns)
        return FAIL_HERE(
            in, "entry (%" PRId64 ", %" PRId64 ") is outside the %" PRId64 " by %" PRId64 " matrix",
            i, j, list->shape.rows, list->shape.columns);
    if (!isfinite(value))
        return FAIL_HERE(in, "entry (%" PRId64 ", %" PRId64 ") is not finite", i, j);
    return (dense ? entries_add_dense : entries_add)(list, in, i + 1, j + 1, value);
}

spica_status add_binary_array(struct entries *list, const struct lines *in,
                              const struct numbers *values, int64_t rows, int64_t first,
                              bool by_columns)
{
    for (int64_t e = 0; e < values->count; e++) {
        const int64_t columns = values->count / rows;
        const int64_t i = by_columns ? e % rows : e / columns;
        const int64_t j = by_columns ? e / rows : e % columns;
        TRY(add_binary_entry(list, in, i, first + j, real_at(values, e), true));
    }
    return SPICA_OK;
}
