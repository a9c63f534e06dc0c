/* Parses right-hand sides given as a table of numbers, with one line for each row. */
#include "lib/io/cells.h"
#include "lib/io/decimal.h"
#include "lib/io/fields.h"
#include "lib/io/formats.h"

#include <inttypes.h>

/* Whether a line of two cells, such as "1,5", could also be one number with a decimal comma. */
static bool reads_as_one_number(struct text line)
{
    struct text word = take_word(&line);
    word.at += word.at < word.end && (*word.at == '-' || *word.at == '+');
    while (word.at < word.end && (is_digit(*word.at) || *word.at == '.'))
        if (*word.at++ == '.' && !(word.end - word.at > 3 && word.at[3] == ','))
            return false; /* a point is allowed only if it groups thousands */
    return word.end - word.at > 1 && *word.at == ',' && is_digit(word.at[1]) &&
           !memchr(word.at, '.', (size_t)(word.end - word.at)) && !has_field(&line);
}

static spica_status parse_row(struct lines *in, struct cells *cells, struct entries *list,
                              int64_t i, int64_t *columns)
{
    for (*columns = 0; has_cell(&in->line, cells);) {
        double value = 0;
        TRY(take_real_cell(in, cells, "the value", &value));
        TRY(entries_add_dense(list, in, i, ++*columns, value));
    }
    return SPICA_OK;
}

spica_status parse_table(struct lines *in, struct entries *list)
{
    /* The shape is known only at the end. */
    list->shape = (struct shape){.rows = MAX_ORDER, .columns = MAX_ORDER};
    struct shape shape = {0};
    struct cells cells;
    TRY(cells_begin(in, &cells));
    const struct excerpt first = excerpt(in->line);
    const int64_t first_number = in->number;
    bool is_ambiguous = cells.separator == ',' && cells.names != 2 && !cells.has_labels;
    while (!lines_ended(in)) {
        const bool may_be_one = is_ambiguous && reads_as_one_number(in->line);
        int64_t columns;
        TRY(parse_row(in, &cells, list, ++shape.rows, &columns));
        if (shape.rows > 1 && columns != shape.columns)
            return FAIL_HERE(in,
                             "the count of numbers is %" PRId64 " on this line, but %" PRId64
                             " on those before%s",
                             columns, shape.columns,
                             is_ambiguous ? "; write a decimal comma as a point" : "");
        is_ambiguous = may_be_one && columns == 2;
        shape.columns = columns;
        shape.entries += columns;
        TRY(cells_next_row(in, &cells));
    }
    if (is_ambiguous && shape.rows == list->length)
        return FAIL_ON_LINE(in, first_number,
                            "the value \"%s\" has a comma, and could be one number or two: write a "
                            "decimal point, or a blank after the comma",
                            first.text);
    if (shape.entries == 0 && list->length > 0)
        return FAIL_HERE(in, "the file holds no numbers");
    if (cells.names > 0 && shape.rows > 1 && shape.rows == list->length - 1)
        return FAIL_ON_LINE(in, cells.header_line,
                            "this line is taken for a row of names, which leaves %" PRId64
                            " rows of numbers, but the matrix has order %" PRId64,
                            shape.rows, shape.rows + 1);
    shape.columns += shape.entries == 0;
    return entries_set_shape(list, in, shape);
}
