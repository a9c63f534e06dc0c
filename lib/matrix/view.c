/* Validates the caller's matrix and iterates over its entries, in any layout. */
#include "lib/matrix/view.h"

#include "base/hash.h"
#include "base/numbers.h"
#include "base/status.h"

#include <inttypes.h>

static size_t index_bytes(const spica_matrix *a)
{
    return a->index_bits == 64 ? 8 : 4;
}

static size_t offset_bytes(const spica_matrix *a)
{
    return a->offset_bits == 0 ? index_bytes(a) : (size_t)a->offset_bits / 8;
}

static const void *offsets_of(const spica_matrix *a)
{
    return a->layout == SPICA_CSC ? a->columns : a->rows;
}

/* Item k of an array of signed integers of 4 or 8 bytes. */
static int64_t item(const void *array, size_t bytes, int64_t k)
{
    return bytes == 8 ? ((const int64_t *)array)[k] : ((const int32_t *)array)[k];
}

static int64_t offset(const spica_matrix *a, int64_t line)
{
    return item(offsets_of(a), offset_bytes(a), line);
}

int64_t view_entries(const spica_matrix *a)
{
    if (a->layout == SPICA_TRIPLETS)
        return a->entries;
    return a->n == 0 ? 0 : max64(offset(a, a->n), 0) - a->base;
}

static spica_status check_fields(const spica_matrix *a)
{
    if (a->n < 0 || a->n >= INT32_MAX)
        return FAIL(SPICA_ERROR_ARGUMENT, "the order is %" PRId64 "; it must be from 0 to %d", a->n,
                    INT32_MAX - 1);
    if ((unsigned)a->layout > SPICA_TRIPLETS || (unsigned)a->triangle > SPICA_EITHER)
        return FAIL(SPICA_ERROR_ARGUMENT, "the matrix has an unknown layout or triangle");
    if (a->base != 0 && a->base != 1)
        return FAIL(SPICA_ERROR_ARGUMENT, "the base is %d; it must be 0 or 1", a->base);
    for (int i = 0; i < COUNT_OF(a->reserved); i++)
        if (a->reserved[i] != 0)
            return FAIL(SPICA_ERROR_ARGUMENT, "the matrix's reserved fields are not zero");
    const int bits[] = {a->index_bits, a->offset_bits};
    for (int i = 0; i < COUNT_OF(bits); i++)
        if (bits[i] != 0 && bits[i] != 32 && bits[i] != 64)
            return FAIL(SPICA_ERROR_ARGUMENT, "indices and offsets have 32 or 64 bits, not %d",
                        bits[i]);
    return SPICA_OK;
}

spica_status view_check(const spica_matrix *a, bool needs_values)
{
    if (!a)
        return FAIL(SPICA_ERROR_ARGUMENT, "the matrix is null");
    TRY(check_fields(a));
    if (a->layout != SPICA_TRIPLETS && a->n > 0) {
        if (!offsets_of(a))
            return FAIL(SPICA_ERROR_ARGUMENT, "the matrix's offsets are null");
        if (offset(a, 0) != a->base)
            return FAIL(SPICA_ERROR_INPUT, "the first offset is %" PRId64 ", but the base is %d",
                        offset(a, 0), a->base);
        for (int64_t line = 1; line <= a->n; line++)
            if (offset(a, line) < offset(a, line - 1))
                return FAIL(SPICA_ERROR_INPUT,
                            "offset %" PRId64 " is %" PRId64 ", less than the one before it",
                            line + a->base, offset(a, line));
    }
    const int64_t entries = view_entries(a);
    if (entries < 0)
        return FAIL(SPICA_ERROR_ARGUMENT, "the number of entries is %" PRId64, entries);
    if (entries > 0 && (!a->rows || !a->columns || (needs_values && !a->values)))
        return FAIL(SPICA_ERROR_ARGUMENT, "the matrix has entries, but its %s are null",
                    a->rows && a->columns ? "values" : "indices");
    return SPICA_OK;
}

uint64_t view_hash(const spica_matrix *a)
{
    const int64_t entries = view_entries(a);
    const int64_t form[] = {a->n,
                            entries,
                            a->layout,
                            a->triangle,
                            a->base,
                            (int64_t)index_bytes(a),
                            (int64_t)offset_bytes(a)};
    const uint64_t hash = hash_bytes(0, form, sizeof form);
    if (entries == 0)
        return hash;
    const size_t indices = (size_t)entries * index_bytes(a);
    const size_t offsets = (size_t)(a->n + 1) * offset_bytes(a);
    return hash_bytes(hash_bytes(hash, a->rows, a->layout == SPICA_CSR ? offsets : indices),
                      a->columns, a->layout == SPICA_CSC ? offsets : indices);
}

void view_begin(struct view_walk *walk, const spica_matrix *a)
{
    walk->a = a;
    walk->entries = view_entries(a);
    walk->line = walk->first = walk->count = 0;
    walk->status = SPICA_OK;
}

/* A binary search finds the compressed column or row that holds entry `first`. */
void view_begin_part(struct view_walk *walk, const spica_matrix *a, int64_t first, int64_t end)
{
    view_begin(walk, a);
    walk->first = first;
    walk->entries = end;
    for (int64_t left = a->layout == SPICA_TRIPLETS ? 0 : a->n; left > 1; left -= left / 2)
        walk->line += offset(a, walk->line + left / 2) - a->base <= first ? left / 2 : 0;
}

/* Copies the batch's indices from `array` to `to`, counted from 0. Returns false, with the status
 * and the message set, if one is out of range. */
static bool read_indices(struct view_walk *walk, const void *array, const char *what, int32_t *to)
{
    const spica_matrix *a = walk->a;
    const size_t bytes = index_bytes(a);
    for (int32_t e = 0; e < walk->count; e++) {
        const int64_t index = item(array, bytes, walk->first + e);
        if (index < a->base || index >= a->n + a->base) {
            walk->status = FAIL(
                SPICA_ERROR_INPUT,
                "entry %" PRId64 " has %s index %" PRId64 ", outside the range from %d to %" PRId64,
                walk->first + e + a->base, what, index, a->base, a->n - 1 + a->base);
            return false;
        }
        to[e] = (int32_t)(index - a->base);
    }
    return true;
}

/* Writes the compressed column or row of each entry of the batch to `to`. It cannot fail. */
static bool read_lines(struct view_walk *walk, int32_t *to)
{
    const spica_matrix *a = walk->a;
    for (int32_t e = 0; e < walk->count; walk->line++) {
        const int64_t end = offset(a, walk->line + 1) - a->base - walk->first;
        for (; e < min64(end, walk->count); e++)
            to[e] = (int32_t)walk->line;
        if (end > walk->count)
            break;
    }
    return true;
}

static bool check_triangle(struct view_walk *walk)
{
    const spica_triangle triangle = walk->a->triangle;
    if (triangle != SPICA_LOWER && triangle != SPICA_UPPER)
        return true;
    const int32_t *large = triangle == SPICA_LOWER ? walk->row : walk->column;
    const int32_t *small = triangle == SPICA_LOWER ? walk->column : walk->row;
    for (int32_t e = 0; e < walk->count; e++) {
        if (large[e] < small[e]) {
            view_complain(walk, e,
                          triangle == SPICA_LOWER ? "is not in the lower triangle"
                                                  : "is not in the upper triangle");
            walk->status = SPICA_ERROR_INPUT;
            return false;
        }
    }
    return true;
}

bool view_next(struct view_walk *walk)
{
    const spica_matrix *a = walk->a;
    walk->first += walk->count;
    walk->count = (int32_t)min64(VIEW_BATCH, walk->entries - walk->first);
    return walk->count > 0 &&
           (a->layout == SPICA_CSR ? read_lines(walk, walk->row)
                                   : read_indices(walk, a->rows, "row", walk->row)) &&
           (a->layout == SPICA_CSC ? read_lines(walk, walk->column)
                                   : read_indices(walk, a->columns, "column", walk->column)) &&
           check_triangle(walk);
}

void view_complain(const struct view_walk *walk, int32_t e, const char *complaint)
{
    const int base = walk->a->base;
    set_message("entry %" PRId64 ", in row %d and column %d (counting from %d), %s",
                walk->first + e + base, walk->row[e] + base, walk->column[e] + base, base,
                complaint);
}
