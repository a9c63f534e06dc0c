/* Parses Matrix Market files (Boisvert, Pozo and Remington, "The Matrix Market Exchange Formats:
 * Initial Design", 1996). A banner and a size line are followed by a line "i j value" for each
 * entry (the coordinate layout), or by all values in column-major order (the array layout). A
 * symmetric array lists only its lower triangle, and the entries of a pattern get the value 1. */
#include "base/numbers.h"
#include "lib/io/decimal.h"
#include "lib/io/fields.h"
#include "lib/io/formats.h"

#include <inttypes.h>
#include <math.h>

struct banner {
    bool vector;
    bool array;
    bool pattern;
    bool symmetric;
};

/* Moves past "%%MatrixMarket", however many percent signs it has. */
static bool take_signature(struct text *line)
{
    static const char signature[] = "matrixmarket";
    if (!skip_blanks(line) || *line->at != '%')
        return false;
    while (line->at < line->end && *line->at == '%')
        line->at++;
    skip_blanks(line);
    const char *first = line->at;
    line->at += min64(line->end - first, sizeof signature - 1);
    return word_is((struct text){first, line->at}, signature);
}

bool is_market_banner(struct text line)
{
    return take_signature(&line);
}

static spica_status refuse_word(const struct lines *in, struct text word, const char *expected)
{
    return FAIL_HERE(in, "the banner has \"%s\" where %s should be%s", excerpt(word).text, expected,
                     is_ascii(word) ? ""
                                    : ", with a character outside ASCII such as a no-break space");
}

static spica_status parse_banner(struct lines *in, struct banner *banner)
{
    take_signature(&in->line);
    const struct text object = take_word(&in->line);
    const struct text layout = take_word(&in->line);
    const struct text field = take_word(&in->line);
    const struct text symmetry = take_word(&in->line);
    *banner = (struct banner){
        .vector = word_is(object, "vector"),
        .array = word_is(layout, "array"),
        .pattern = word_is(field, "pattern"),
        .symmetric = word_is(symmetry, "symmetric") || word_is(symmetry, "hermitian"),
    };
    if (!banner->vector && !word_is(object, "matrix"))
        return refuse_word(in, object, "matrix");
    if (!banner->array && !word_is(layout, "coordinate"))
        return refuse_word(in, layout, "coordinate or array");
    if (word_is(field, "complex"))
        return FAIL_HERE(in, "the matrix is complex, not real");
    if (!word_is(field, "real") && !word_is(field, "double") && !word_is(field, "integer") &&
        !word_is(field, "unsigned-integer") && (!banner->pattern || banner->array))
        return refuse_word(in, field,
                           banner->array ? "real or integer" : "real, integer or pattern");
    if (word_is(symmetry, "skew-symmetric"))
        return FAIL_HERE(in, "the matrix is skew-symmetric, not symmetric");
    if (!banner->symmetric && !word_is(symmetry, "general"))
        return refuse_word(in, symmetry, "symmetric or general");
    return SPICA_OK;
}

static spica_status parse_size(struct lines *in, struct banner banner, struct shape *shape)
{
    *shape = (struct shape){.columns = 1, .symmetric = banner.symmetric};
    TRY(next_data_line(in));
    if (lines_ended(in))
        return FAIL_HERE(in, "the file ends before the line that gives its size");
    TRY(take_whole(in, "the number of rows", &shape->rows));
    if (!banner.vector)
        TRY(take_whole(in, "the number of columns", &shape->columns));
    if (!banner.array)
        TRY(take_whole(in, "the number of entries", &shape->entries));
    else if (max64(shape->rows, shape->columns) <= MAX_ORDER)
        shape->entries =
            banner.symmetric ? triangle_size(shape->rows) : shape->rows * shape->columns;
    return finish_line(in, "the size");
}

static spica_status next_entry_line(struct lines *in, int64_t found, int64_t declared)
{
    TRY(next_data_line(in));
    if (lines_ended(in))
        return FAIL_HERE(in, "the file ends after %" PRId64 " of its %" PRId64 " entries", found,
                         declared);
    return SPICA_OK;
}

/* Takes an index of at most eight digits and the one space after it, or returns false. */
static inline bool take_plain_index(const char **p, int64_t *index)
{
    uint32_t digits;
    const int count = scan_few_digits(*p, &digits);
    *index = digits;
    *p += count + 1;
    return count > 0 && (*p)[-1] == ' ';
}

/* The fast path for a line of exactly "i j value", as most lines of most files are. It returns
 * false for any other line, which take_entry() then parses or refuses. */
static inline bool scan_plain_entry(struct text line, int64_t *i, int64_t *j, double *value)
{
    if (!take_plain_index(&line.at, i) || !take_plain_index(&line.at, j))
        return false;
    const bool negative = *line.at == '-';
    uint32_t whole;
    const int count = scan_few_digits(line.at + negative, &whole);
    if (count > 0 && line.at + negative + count == line.end) {
        *value = negative ? -(double)whole : whole;
        return true;
    }
    return scan_real(line.at, line.end, value) == line.end && isfinite(*value);
}

static spica_status take_entry(struct lines *in, struct banner banner, int64_t *i, int64_t *j,
                               double *value)
{
    *j = 1;
    *value = 1;
    TRY(take_whole(in, "the row index", i));
    if (!banner.vector)
        TRY(take_whole(in, "the column index", j));
    if (!banner.pattern)
        TRY(take_real(in, "the value", value));
    return finish_line(in, banner.pattern ? "the indices of a pattern entry" : "the value");
}

static spica_status parse_coordinates(struct lines *in, struct banner banner, struct entries *list)
{
    const bool three_fields = !banner.vector && !banner.pattern;
    for (int64_t e = 0; e < list->shape.entries; e++) {
        int64_t i, j;
        double value;
        TRY(next_entry_line(in, e, list->shape.entries));
        if (!three_fields || !scan_plain_entry(in->line, &i, &j, &value))
            TRY(take_entry(in, banner, &i, &j, &value));
        TRY(entries_add(list, in, i, j, value));
    }
    return SPICA_OK;
}

/* Parses the array layout. Only a vector may have several values on a line, since in a matrix they
 * could be meant as a row. */
static spica_status parse_array(struct lines *in, struct entries *list)
{
    const struct shape shape = list->shape;
    const bool vector = shape.rows == 1 || shape.columns == 1;
    int64_t i = 1, j = 1;
    for (int64_t e = 0; e < shape.entries; e++) {
        double value = 0;
        if (!has_field(&in->line))
            TRY(next_entry_line(in, e, shape.entries));
        TRY(take_real(in, "the value", &value));
        if (!vector || e + 1 == shape.entries)
            TRY(finish_line(in, "the value"));
        /* A symmetric array lists the lower triangle. Its entries are transposed if the upper is
         * asked for, since they would otherwise be ignored. */
        if (shape.symmetric && list->triangle == TRIANGLE_UPPER)
            TRY(entries_add_dense(list, in, j, i, value));
        else
            TRY(entries_add_dense(list, in, i, j, value));
        if (++i > shape.rows) {
            j++;
            i = shape.symmetric ? j : 1;
        }
    }
    return SPICA_OK;
}

spica_status parse_market(struct lines *in, struct entries *list)
{
    struct banner banner;
    struct shape shape;
    TRY(parse_banner(in, &banner));
    if (banner.vector && list->for_matrix)
        return FAIL_HERE(in, "the file holds a vector, not a matrix");
    TRY(parse_size(in, banner, &shape));
    TRY(entries_begin(list, in, shape));
    TRY(banner.array ? parse_array(in, list) : parse_coordinates(in, banner, list));
    TRY(next_data_line(in));
    if (!lines_ended(in))
        return FAIL_HERE(in, "the file has more than the %" PRId64 " entries that it declares",
                         shape.entries);
    return SPICA_OK;
}
