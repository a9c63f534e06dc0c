/* Splits lines into cells, and infers a table's separator, titles and row labels from its first
 * lines. */
#include "lib/io/cells.h"

#include "base/numbers.h"
#include "lib/io/decimal.h"
#include "lib/io/fields.h"

#include <math.h>

/* The most lines of titles and names above the numbers, and the most characters in a number with a
 * decimal comma. */
enum { MOST_TITLES = 8, LONGEST_NUMBER = 128 };

static struct text trimmed(struct text text)
{
    skip_blanks(&text);
    while (text.end > text.at && is_blank(text.end[-1]))
        text.end--;
    return text;
}

/* Finds the first `separator` outside double quotes, or else the end of the line. */
static const char *find_unquoted(struct text line, char separator)
{
    for (bool quoted = false; line.at < line.end && (quoted || *line.at != separator); line.at++)
        quoted ^= *line.at == '"';
    return line.at;
}

/* Takes a cell and the separator after it, and returns its text without quotes. */
static struct text take_cell(struct text *line, char separator)
{
    struct text cell;
    if (separator == ' ') {
        cell = take_word(line);
    } else {
        const char *end = find_unquoted(*line, separator);
        cell = trimmed((struct text){line->at, end});
        line->at = end + (end < line->end);
    }
    const bool quoted = cell.end - cell.at >= 2 && *cell.at == '"' && cell.end[-1] == '"';
    return quoted ? trimmed((struct text){cell.at + 1, cell.end - 1}) : cell;
}

bool has_cell(struct text *line, const struct cells *cells)
{
    if (!has_field(line))
        return false;
    const char *p = line->at;
    while (p < line->end && (*p == cells->separator || *p == '"' || is_blank(*p)))
        p++;
    return p < line->end;
}

int64_t count_cells(struct text line, const struct cells *cells)
{
    int64_t count = 0;
    for (; has_cell(&line, cells); count++)
        take_cell(&line, cells->separator);
    return count;
}

static struct text before_comment(struct text line)
{
    return (struct text){line.at, find_unquoted(line, '%')};
}

static char separator_of(struct text line)
{
    line = before_comment(line);
    if (find_unquoted(line, ';') < line.end)
        return ';';
    return find_unquoted(line, ',') < line.end ? ',' : ' ';
}

/* Whether a cell was meant as a number, even a malformed one or an error value such as #N/A. A '('
 * may start an accountant's negative, and a '?' stand for a sign lost in another encoding. */
static bool is_numeric(struct text cell)
{
    enum { LONGEST_SIGN = 3 }; /* a typeset minus in UTF-8 */
    if (cell.at < cell.end && *cell.at == '#')
        return true;
    for (int c = 0; c < LONGEST_SIGN && cell.at < cell.end; c++)
        cell.at += (*cell.at & 0x80) || strchr("+-.(?", *cell.at);
    return (cell.at < cell.end && is_digit(*cell.at)) || word_is(cell, "nan") ||
           word_is(cell, "inf") || word_is(cell, "infinity");
}

/* Whether a line is a title or a row of column names. Names may hold blanks and digits, as "load 1"
 * does. They may even be numbers if the first cell is empty, as it is above a column of row
 * labels. */
static bool is_title(struct text line, char separator)
{
    const struct text first = take_cell(&line, separator);
    if (first.at == first.end || is_numeric(first))
        return first.at == first.end;
    while (separator != ' ' && line.at < line.end)
        if (is_numeric(take_cell(&line, separator)))
            return false;
    return true;
}

/* Whether some cell is a number followed by a blank and more text. In a line such as "1,5 2,5" the
 * commas are then decimal marks, and do not separate cells. */
static bool has_blank_between_numbers(struct text line, char separator)
{
    for (line = before_comment(line); line.at < line.end;) {
        struct text cell = take_cell(&line, separator);
        if (is_numeric(take_word(&cell)) && cell.at < cell.end)
            return true;
    }
    return false;
}

void cells_skip_label(struct lines *in, const struct cells *cells)
{
    if (cells->has_labels && !lines_ended(in))
        take_cell(&in->line, cells->separator);
}

/* Whether a column's name says that it holds values, as opposed to indices. */
static bool names_values(struct text name)
{
    static const char *const names[] = {"value", "values", "val", "vals", "data"};
    for (int k = 0; k < COUNT_OF(names); k++)
        if (word_is(name, names[k]))
            return true;
    return false;
}

/* Takes the current line for the header, in place of any earlier one, unless it is empty. */
static void note_names(const struct lines *in, struct cells *cells)
{
    struct text line = in->line;
    if (!has_cell(&line, cells))
        return;
    *cells = (struct cells){.separator = cells->separator, .header_line = in->number};
    for (bool is_first = true; has_cell(&line, cells); is_first = false) {
        const struct text name = take_cell(&line, cells->separator);
        if (is_first && name.at == name.end) {
            cells->has_labels = true;
            continue;
        }
        cells->names++;
        cells->numeric_names += is_numeric(name);
        if (names_values(name))
            cells->value_column = cells->names;
    }
}

spica_status cells_begin(struct lines *in, struct cells *cells)
{
    *cells = (struct cells){.separator = ' '};
    const struct excerpt first = excerpt(in->line);
    const int64_t number = in->number;
    for (int titles = 0; !lines_ended(in); titles++) {
        cells->separator = separator_of(in->line);
        if (cells->has_labels || !is_title(in->line, cells->separator))
            break;
        note_names(in, cells);
        TRY(next_data_line(in));
        if (lines_ended(in) || titles == MOST_TITLES)
            return FAIL_ON_LINE(in, number, "\"%s\" is not a row of numbers, and none follows it",
                                first.text);
    }
    if (cells->separator == ',' && has_blank_between_numbers(in->line, ','))
        cells->separator = ' ';
    cells_skip_label(in, cells);
    return SPICA_OK;
}

spica_status cells_next_row(struct lines *in, const struct cells *cells)
{
    do
        TRY(next_data_line(in));
    while (!lines_ended(in) && !has_cell(&in->line, cells));
    cells_skip_label(in, cells);
    return SPICA_OK;
}

/* Records the cell's decimal mark, and fails if the file has used the other one too. Where one
 * number has a decimal comma, a point in another may be grouping thousands. */
static spica_status note_decimal_mark(const struct lines *in, struct cells *cells, struct text cell)
{
    for (const char *p = cell.at; p < cell.end; p++) {
        if (*p != ',' && *p != '.')
            continue;
        if (cells->decimal_mark && cells->decimal_mark != *p)
            return FAIL_HERE(in,
                             "\"%s\" is ambiguous, since the numbers have both points and commas: "
                             "write them without marks for thousands",
                             excerpt(cell).text);
        cells->decimal_mark = *p;
    }
    return SPICA_OK;
}

/* Reads a whole cell as a finite number, and returns false if it is not one. */
static bool scan_cell(struct text cell, bool has_decimal_comma, double *value)
{
    char copy[LONGEST_NUMBER + LINE_PADDING] = {0};
    const size_t length = (size_t)(cell.end - cell.at);
    const char *comma = has_decimal_comma ? memchr(cell.at, ',', length) : NULL;
    if (comma && length <= LONGEST_NUMBER) {
        memcpy(copy, cell.at, length);
        copy[comma - cell.at] = '.';
        cell = (struct text){copy, copy + length};
    }
    return scan_real(cell.at, cell.end, value) == cell.end && isfinite(*value);
}

spica_status take_real_cell(struct lines *in, struct cells *cells, const char *what, double *value)
{
    if (cells->separator == ' ' && !(skip_blanks(&in->line) && *in->line.at == '"'))
        return take_real(in, what, value);
    struct text cell = take_cell(&in->line, cells->separator);
    if (cell.at == cell.end)
        return FAIL_HERE(in, "%s is missing", what);
    if (cells->separator == ';')
        TRY(note_decimal_mark(in, cells, cell));
    if (!scan_cell(cell, cells->separator == ';', value))
        return FAIL_HERE(in, "%s \"%s\" %s", what, excerpt(cell).text, why_not_finite(cell));
    return SPICA_OK;
}

spica_status take_whole_cell(struct lines *in, struct cells *cells, const char *what,
                             int64_t *value)
{
    struct text line = in->line;
    double real = 0;
    TRY(take_real_cell(in, cells, what, &real));
    if (why_not_whole(real))
        return FAIL_HERE(in, "%s \"%s\" %s", what, excerpt(take_cell(&line, cells->separator)).text,
                         why_not_whole(real));
    *value = (int64_t)real;
    return SPICA_OK;
}
