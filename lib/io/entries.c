/* Collects the entries of a file, and checks its shape, its indices and its use of the
 * triangles. */
#include "lib/io/entries.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <inttypes.h>
#include <math.h>

enum {
    /* Rows and columns cost memory even when empty, so a short file may not claim many. */
    MAX_EMPTY_ROWS = 1 << 24,
    MAX_EMPTY_RIGHT_HAND_SIDES = 1 << 10,
    FIRST_CAPACITY = 1 << 16,
};

static spica_status check_matrix(const struct lines *in, struct shape shape)
{
    if (shape.rows - 2 * min64(shape.entries, shape.rows) > MAX_EMPTY_ROWS)
        return FAIL_HERE(
            in, "order %" PRId64 " with %" PRId64 " entries leaves more than %d rows empty",
            shape.rows, shape.entries, MAX_EMPTY_ROWS);
    return SPICA_OK;
}

static spica_status check_right_hand_sides(const struct lines *in, struct shape shape, int32_t n)
{
    const bool one_row = shape.rows == 1 && shape.columns == n;
    if (shape.rows != n && !one_row)
        return FAIL_HERE(
            in, "the right-hand side is %" PRId64 " by %" PRId64 ", but the matrix has order %d",
            shape.rows, shape.columns, n);
    if (!one_row && shape.columns - shape.entries > MAX_EMPTY_RIGHT_HAND_SIDES)
        return FAIL_HERE(in, "more than %d of the %" PRId64 " right-hand sides are empty",
                         MAX_EMPTY_RIGHT_HAND_SIDES, shape.columns);
    if (!one_row && shape.columns == 0)
        return FAIL_HERE(in, "the file holds no right-hand side");
    return SPICA_OK;
}

spica_status entries_set_shape(struct entries *list, const struct lines *in, struct shape shape)
{
    if (max64(shape.rows, shape.columns) > MAX_ORDER)
        return FAIL_HERE(in, "the dimension %" PRId64 " is above the limit of %d",
                         max64(shape.rows, shape.columns), MAX_ORDER);
    if (shape.rows != shape.columns && (list->for_matrix || shape.symmetric))
        return FAIL_HERE(in, "the matrix is %" PRId64 " by %" PRId64 ", not square", shape.rows,
                         shape.columns);
    list->shape = shape;
    list->folded = shape.symmetric || list->triangle != TRIANGLE_AUTO;
    return list->for_matrix ? check_matrix(in, shape)
                            : check_right_hand_sides(in, shape, list->length);
}

/* Resizes the arrays to `capacity` entries. After a failure the list still owns all of them. */
static spica_status reserve(struct entries *list, int64_t capacity)
{
    const bool with_lines = list->for_matrix && !list->folded;
    int32_t *row = reallocate(list->row, capacity, sizeof *row);
    int32_t *column = reallocate(list->column, capacity, sizeof *column);
    double *value = reallocate(list->value, capacity, sizeof *value);
    int64_t *line = with_lines ? reallocate(list->line, capacity, sizeof *line) : NULL;
    list->row = row ? row : list->row;
    list->column = column ? column : list->column;
    list->value = value ? value : list->value;
    list->line = line ? line : list->line;
    if (!row || !column || !value || (with_lines && !line))
        return SPICA_ERROR_MEMORY;
    list->capacity = capacity;
    return SPICA_OK;
}

spica_status entries_begin(struct entries *list, const struct lines *in, struct shape shape)
{
    TRY(entries_set_shape(list, in, shape));
    if (in->bytes >= 0 && shape.entries > in->bytes)
        return FAIL_HERE(
            in, "%" PRId64 " entries are declared, but the file has only %" PRId64 " bytes",
            shape.entries, in->bytes);
    return reserve(list, in->bytes >= 0 ? shape.entries : min64(shape.entries, FIRST_CAPACITY));
}

void entries_begin_unsized(struct entries *list)
{
    list->shape = (struct shape){.rows = MAX_ORDER, .columns = MAX_ORDER};
    list->folded = list->triangle != TRIANGLE_AUTO;
}

void entries_fold_if_triangular(struct entries *list)
{
    if (list->nonzeros[BELOW] > 0 && list->nonzeros[ABOVE] > 0)
        return;
    list->folded = true;
    for (int64_t e = 0; e < list->count; e++) {
        const int32_t i = list->row[e], j = list->column[e];
        list->row[e] = max32(i, j);
        list->column[e] = min32(i, j);
    }
}

void entries_warn(const struct entries *list, const struct lines *in, int64_t line,
                  const char *text)
{
    set_message("%s", text);
    locate_message(in, line);
    if (list->warn)
        list->warn(spica_message());
}

/* Enlarges the arrays in proportion to the entries read so far. The count in a header is only an
 * upper limit, so that a false one cannot cause a huge allocation. */
static spica_status grow(struct entries *list)
{
    const int64_t ample = max64(4 * list->count, FIRST_CAPACITY);
    const int64_t declared = list->shape.entries;
    return reserve(list, declared > list->count ? min64(ample, declared) : ample);
}

static spica_status refuse_indices(const struct entries *list, const struct lines *in, int64_t i,
                                   int64_t j)
{
    if (i == 0 || j == 0)
        return FAIL_HERE(in,
                         "entry (%" PRId64 ", %" PRId64 ") has an index of 0, but indices "
                         "count from 1",
                         i, j);
    if (list->shape.rows == MAX_ORDER)
        return FAIL_HERE(in, "the index %" PRId64 " is above the limit of %d", max64(i, j),
                         MAX_ORDER);
    return FAIL_HERE(
        in, "entry (%" PRId64 ", %" PRId64 ") is outside the %" PRId64 " by %" PRId64 " matrix", i,
        j, list->shape.rows, list->shape.columns);
}

/* Records a symmetric file's first entry on one side of the diagonal. Fails if the other side has
 * one too, since a(i,j) and a(j,i) could be meant either as copies or as terms of a sum. */
static spica_status note_triangle(struct entries *list, const struct lines *in, bool upper)
{
    list->first_line[upper] = in->number;
    if (list->first_line[!upper] == 0)
        return SPICA_OK;
    return FAIL_HERE(in,
                     "a symmetric file holds one triangle, but this entry is %s the diagonal and "
                     "the one on line %" PRId64 " is %s it%s",
                     upper ? "above" : "below", list->first_line[!upper], upper ? "below" : "above",
                     list->for_matrix ? "; choose with --triangle lower, upper or either" : "");
}

spica_status entries_add(struct entries *list, const struct lines *in, int64_t i, int64_t j,
                         double value)
{
    if (i < 1 || i > list->shape.rows || j < 1 || j > list->shape.columns)
        return refuse_indices(list, in, i, j);
    const bool upper = i < j;
    list->nonzeros[upper ? ABOVE : BELOW] += i != j && value != 0;
    if (list->folded && i != j) {
        if (list->triangle == (upper ? TRIANGLE_LOWER : TRIANGLE_UPPER))
            return SPICA_OK;
        if (list->triangle == TRIANGLE_AUTO && list->first_line[upper] == 0)
            TRY(note_triangle(list, in, upper));
    }
    if (list->count == list->capacity)
        TRY(grow(list));
    const int64_t e = list->count++;
    const bool mirror = list->folded && upper;
    list->row[e] = (int32_t)(mirror ? j : i) - 1;
    list->column[e] = (int32_t)(mirror ? i : j) - 1;
    list->value[e] = value;
    if (list->line)
        list->line[e] = in->number;
    return SPICA_OK;
}

spica_status entries_add_dense(struct entries *list, const struct lines *in, int64_t i, int64_t j,
                               double value)
{
    /* A right-hand side keeps even the sign of a zero. */
    if (value == 0 && (list->for_matrix || !signbit(value)))
        return SPICA_OK;
    return entries_add(list, in, i, j, value);
}

void entries_free(struct entries *list)
{
    free(list->row);
    free(list->column);
    free(list->value);
    free(list->line);
    *list = (struct entries){0};
}
