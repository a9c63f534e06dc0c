/* Parses NumPy's .npy format, as the documentation of numpy.lib.format defines it. The header is a
 * Python dictionary such as {'descr': '<f8', 'fortran_order': False, 'shape': (3, 3)}. */
#include "lib/io/npy.h"

#include "lib/io/decimal.h"
#include "lib/io/fields.h"
#include "lib/io/formats.h"

#define SIGNATURE "\223NUMPY"

bool is_npy(struct text start)
{
    return text_starts_with(start, SIGNATURE);
}

static bool accept(struct text *text, const char *word)
{
    skip_blanks(text);
    const bool found = text_starts_with(*text, word);
    text->at += found ? strlen(word) : 0;
    return found;
}

/* Returns the rest of the header, starting at the value of a quoted key. The result is empty if
 * there is no such key. */
static struct text value_of(struct text header, const char *key)
{
    while (header.at < header.end && !(accept(&header, key) && accept(&header, ":")))
        header.at += header.at < header.end;
    return header;
}

/* Takes a decimal count, or returns -1 if there is none. A count too large for any file saturates
 * instead of overflowing. */
static int64_t take_count(struct text *text)
{
    if (!skip_blanks(text) || !is_digit(*text->at))
        return -1;
    int64_t count = 0;
    for (; text->at < text->end && is_digit(*text->at); text->at++)
        count = count < INT64_MAX / 100 ? 10 * count + (*text->at - '0') : count;
    return count;
}

/* Parses a shape such as (3, 3) into `array`. Returns the number of items, or -1 if the shape is
 * malformed or too large. */
static int64_t parse_extents(struct text shape, struct npy *array)
{
    int64_t count = 1;
    if (!accept(&shape, "("))
        return -1;
    while (!accept(&shape, ")")) {
        const int64_t extent = take_count(&shape);
        if (extent < 0 || array->dimensions == MOST_DIMENSIONS ||
            __builtin_mul_overflow(count, extent, &count))
            return -1;
        array->extent[array->dimensions++] = extent;
        accept(&shape, "L"); /* as Python 2 wrote it */
        accept(&shape, ",");
    }
    return count;
}

/* Parses a type such as '<f8': the byte order, the kind and the size. For a single string the
 * number is its length instead, and is stored in `*count`. */
static spica_status parse_type(const struct lines *in, struct text text, struct npy *array,
                               int64_t *count)
{
    struct number_type *type = &array->items.type;
    if (!accept(&text, "'") || text.end - text.at < 2)
        return FAIL_HERE(in, "the NumPy array has named fields, or no type");
    *type = (struct number_type){text.at[1], 0, text.at[0] == '>'};
    text.at += 2;
    const int64_t size = take_count(&text);
    array->is_string = (type->kind == 'S' || type->kind == 'U') && array->dimensions == 0;
    if (array->is_string) {
        *count = size;
        *type = (struct number_type){'u', type->kind == 'S' ? 1 : 4, type->big_endian};
        return SPICA_OK;
    }
    if (type->kind == 'c')
        return FAIL_HERE(in, "the array is complex, not real");
    if (type->kind == 'b')
        type->kind = 'u';
    const bool is_integer = type->kind == 'i' || type->kind == 'u';
    if (!(is_integer && (size == 1 || size == 2)) &&
        !((is_integer || type->kind == 'f') && (size == 4 || size == 8)))
        return FAIL_HERE(in, "the NumPy array holds neither integers nor float32 or float64%s",
                         type->kind == 'O' ? "; save a sparse matrix with save_npz" : "");
    type->size = (int)size;
    return SPICA_OK;
}

spica_status npy_open(const struct lines *in, struct bytes file, struct npy *array)
{
    enum { VERSION = 6, PREAMBLE = 8 };
    struct bytes preamble, length, text;
    *array = (struct npy){0};
    if (!take_bytes(&file, PREAMBLE, 1, &preamble) ||
        memcmp(preamble.at, SIGNATURE, VERSION) != 0 ||
        !take_bytes(&file, preamble.at[VERSION] == 1 ? 2 : 4, 1, &length) ||
        !take_bytes(&file, (int64_t)unsigned_at(length.at, (int)length.size, false), 1, &text))
        return FAIL_HERE(in, "the NumPy array's header is cut short or damaged");
    const struct text header = {(const char *)text.at, (const char *)text.at + text.size};
    struct text order = value_of(header, "'fortran_order'");
    array->by_columns = accept(&order, "True");
    int64_t count = parse_extents(value_of(header, "'shape'"), array);
    if (count < 0 || (!array->by_columns && !accept(&order, "False")))
        return FAIL_HERE(in, "the NumPy array has a damaged header, or too many dimensions");
    TRY(parse_type(in, value_of(header, "'descr'"), array, &count));
    if (!take_numbers(&file, count, array->items.type, &array->items))
        return FAIL_HERE(in, "the NumPy array is cut short");
    return file.size == 0 ? SPICA_OK : FAIL_HERE(in, "there is more data after the NumPy array");
}

spica_status npy_add_dense(const struct lines *in, const struct npy *array, struct entries *list)
{
    if (array->dimensions != 2 && (array->dimensions != 1 || list->for_matrix))
        return FAIL_HERE(in, "the array has %d dimensions, not %s", array->dimensions,
                         list->for_matrix ? "2" : "1 or 2");
    const int64_t rows = array->extent[0], columns = array->dimensions == 2 ? array->extent[1] : 1;
    TRY(entries_set_shape(list, in, (struct shape){rows, columns, array->items.count, false}));
    return add_binary_array(list, in, &array->items, rows, 0, array->by_columns);
}

spica_status parse_npy(const struct lines *in, struct bytes file, struct entries *list)
{
    struct npy array;
    TRY(npy_open(in, file, &array));
    return npy_add_dense(in, &array, list);
}
