/* Reads the numbers of a Fortran-formatted list. Each line is split at blanks if that gives the
 * expected count of numbers, and otherwise at the format's column widths. */
#include "lib/io/fortran.h"

#include "base/numbers.h"
#include "lib/io/decimal.h"
#include "lib/io/fields.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* On an 80-column punched card, the columns after these may hold a sequence number. */
enum { CARD_COLUMNS = 72 };

spica_status fortran_begin(struct lines *in, const char *what, int64_t count,
                           struct fortran_list *list)
{
    *list = (struct fortran_list){.what = what, .count = count};
    if (!skip_blanks(&in->line))
        return FAIL_HERE(in, "the format for a %s is missing", what);
    struct text format = in->line;
    if (!take_format(&in->line, &list->format))
        return FAIL_HERE(
            in, "the format for a %s, \"%s\", is not like (16I5), (10(1X,I7)) or (1P,4E20.12)",
            what, excerpt(take_word(&format)).text);
    return SPICA_OK;
}

static bool is_exponent_letter(char c)
{
    return (c | 0x21) == 'e'; /* D, E, d or e */
}

/* Counts the words of a line. A blank after an exponent's letter stands for its sign, and does not
 * end the word. The loop has no branch, so that compilers vectorise it. */
static int count_words(struct text line)
{
    const char *c = line.at;
    const int length = (int)(line.end - c);
    int words = (length > 0 && c[0] > ' ') + (length > 1 && c[0] <= ' ' && c[1] > ' ');
    for (int p = 2; p < length; p++)
        words += (c[p] > ' ') & (c[p - 1] <= ' ') & !is_exponent_letter(c[p - 2]);
    return words;
}

/* Moves to the list's next line, and decides how to split it. Not all programs keep to the widths
 * that they declare, so the widths are used only where blanks give the wrong number of items. */
static spica_status begin_line(struct lines *in, struct fortran_list *list)
{
    TRY(next_filled_line(in));
    if (lines_ended(in))
        return FAIL_HERE(in, "the file ends before %s %" PRId64 " of %" PRId64, list->what,
                         list->taken + 1, list->count);
    list->line = list->taken == 0 ? &list->format.first : &list->format.later;
    list->on_line = list->left_on_line = (int)min64(list->line->fields, list->count - list->taken);
    list->by_column = count_words(in->line) != list->left_on_line;
    if (!list->by_column)
        return SPICA_OK;
    const int64_t used = fields_width(list->line, list->on_line);
    const int64_t length = in->line.end - in->line.at;
    const bool card = used <= CARD_COLUMNS && length == CARD_COLUMNS + 8;
    struct text rest = {in->line.at + min64(used, length),
                        card ? in->line.at + CARD_COLUMNS : in->line.end};
    if (skip_blanks(&rest))
        return FAIL_HERE(in, "unexpected \"%s\" after %s %" PRId64 " of %" PRId64,
                         excerpt(rest).text, list->what, list->taken + list->left_on_line,
                         list->count);
    return SPICA_OK;
}

static struct text take_columns(struct text *line, int width)
{
    struct text field = {line->at, line->at + min64(width, line->end - line->at)};
    line->at = field.end;
    skip_blanks(&field);
    while (field.end > field.at && is_blank(field.end[-1]))
        field.end--;
    return field;
}

static bool scan_field(struct text field, double *value)
{
    if (scan_real(field.at, field.end, value) == field.end)
        return true;
    /* Old compilers wrote 1.0E 01 for 1.0E+01. */
    char copy[MAX_WIDTH];
    const size_t length = (size_t)(field.end - field.at);
    const char *blank = memchr(field.at, ' ', length);
    if (!blank || length > sizeof copy || !is_exponent_letter(blank[-1]))
        return false;
    memcpy(copy, field.at, length);
    copy[blank - field.at] = '+';
    return scan_real(copy, copy + length, value) == copy + length;
}

/* Whether Fortran would read a different number from the one that `field` shows: Ew.d implies a
 * point in a field that has none, and kP scales a field that has no exponent. */
static bool is_rescaled(const struct fortran_list *list, struct text field)
{
    if (list->format.implied_point && !memchr(field.at, '.', (size_t)(field.end - field.at)))
        return true;
    if (!list->format.scaled)
        return false;
    while (field.end > field.at && is_digit(field.end[-1]))
        field.end--;
    return field.end - field.at <= 1 || field.end[-1] == '.';
}

static spica_status refuse_item(const struct lines *in, const struct fortran_list *list,
                                struct text field, const char *fault)
{
    if (field.at == field.end)
        return FAIL_HERE(in, "%s %" PRId64 " of %" PRId64 " is missing", list->what, list->taken,
                         list->count);
    return FAIL_HERE(in, "the %s \"%s\" %s", list->what, excerpt(field).text, fault);
}

static spica_status begin_item(struct lines *in, struct fortran_list *list)
{
    if (list->left_on_line == 0)
        TRY(begin_line(in, list));
    list->left_on_line--;
    list->taken++;
    if (!list->by_column)
        skip_blanks(&in->line);
    return SPICA_OK;
}

/* Advances the line to `end`, where a scan stopped, if a word ends there; otherwise returns false.
 * A well-formed number is thus scanned only once. */
static bool take_up_to(struct text *line, const char *end)
{
    if (!end || end == line->at || (end < line->end && !is_blank(*end)))
        return false;
    line->at = end;
    return true;
}

static spica_status take_field(struct lines *in, const struct fortran_list *list,
                               struct text *field, double *value)
{
    *field = in->line;
    bool scanned = true;
    if (!list->by_column && take_up_to(&in->line, scan_real(field->at, field->end, value))) {
        field->end = in->line.at;
    } else {
        const int width = field_width(list->line, list->on_line - list->left_on_line - 1);
        *field = list->by_column ? take_columns(&in->line, width) : take_word(&in->line);
        scanned = scan_field(*field, value);
    }
    if (!scanned || !isfinite(*value))
        return refuse_item(in, list, *field, why_not_finite(*field));
    if (*value != 0 && is_rescaled(list, *field))
        return refuse_item(
            in, list, *field,
            "is ambiguous: with no point or no exponent, its format would rescale it");
    return SPICA_OK;
}

spica_status fortran_take_real(struct lines *in, struct fortran_list *list, double *value)
{
    struct text field;
    TRY(begin_item(in, list));
    return take_field(in, list, &field, value);
}

spica_status fortran_take_whole(struct lines *in, struct fortran_list *list, int64_t *value)
{
    TRY(begin_item(in, list));
    uint32_t digits;
    const char *end = in->line.at + scan_few_digits(in->line.at, &digits);
    *value = digits;
    if (!list->by_column && take_up_to(&in->line, end))
        return SPICA_OK;

    struct text field = {0};
    double real = 0;
    TRY(take_field(in, list, &field, &real));
    if (why_not_whole(real))
        return refuse_item(in, list, field, why_not_whole(real));
    *value = (int64_t)real;
    return SPICA_OK;
}
