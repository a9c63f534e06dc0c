#include "lib/io/fortran.h"

#include "base/numbers.h"
#include "lib/io/decimal.h"
#include "lib/io/fields.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum {
    MAX_COUNT = 9999,  /* in a format */
    CARD_COLUMNS = 72, /* a punched card's sequence number may follow these */
    MAX_WIDTH = 128,
};

/* Moves past the next character if, in upper case, it is one of `set`. */
static bool accept(struct text *format, const char *set)
{
    if (!skip_blanks(format))
        return false;
    const int c = *format->at >= 'a' ? *format->at - 'a' + 'A' : *format->at;
    const bool found = c != 0 && strchr(set, c);
    format->at += found;
    return found;
}

static int take_count(struct text *format, int otherwise)
{
    if (!skip_blanks(format) || !is_digit(*format->at))
        return otherwise;
    int count = 0;
    for (; format->at < format->end && is_digit(*format->at) && count <= MAX_COUNT; format->at++)
        count = 10 * count + (*format->at - '0');
    return count;
}

/* ( [kP[,]] [r] [(] [kP[,]] letter w [.d [Ee]] [)] ) */
static bool parse_format(struct text *format, struct fortran_list *list)
{
    int depth = 0;
    list->per_line = 1;
    for (; depth < 2 && accept(format, "("); depth++) {
        accept(format, "+-");
        int count = take_count(format, 1);
        if (accept(format, "P")) {
            list->scaled = count != 0;
            accept(format, ",");
            count = take_count(format, 1);
        }
        list->per_line = (int)min64((int64_t)list->per_line * count, INT32_MAX);
    }
    const bool integer = accept(format, "I");
    if (depth == 0 || (!integer && !accept(format, "EDFG")))
        return false;
    accept(format, "SN");
    list->width = take_count(format, 0);
    list->implied_point = accept(format, ".") && take_count(format, 0) > 0 && !integer;
    list->scaled &= !integer;
    if (accept(format, "E"))
        take_count(format, 0);
    while (depth > 0 && accept(format, ")"))
        depth--;
    return depth == 0 && list->per_line > 0 && list->width > 0 && list->width <= MAX_WIDTH;
}

spica_status fortran_begin(struct lines *in, const char *what, int64_t count,
                           struct fortran_list *list)
{
    *list = (struct fortran_list){.what = what, .count = count};
    if (!skip_blanks(&in->line))
        return FAIL_HERE(in, "the format for a %s is missing", what);
    struct text format = in->line;
    if (!parse_format(&in->line, list))
        return FAIL_HERE(in, "the format for a %s, \"%s\", is not like (16I5) or (1P,4E20.12)",
                         what, excerpt(take_word(&format)).text);
    return SPICA_OK;
}

static bool is_exponent_letter(char c)
{
    return (c | 0x21) == 'e'; /* D, E, d or e */
}

/* A blank after an exponent's letter is its sign, and does not end the word. The loop has no
 * branch, so that compilers vectorise it. */
static int count_words(struct text line)
{
    const char *c = line.at;
    const int length = (int)(line.end - c);
    int words = (length > 0 && c[0] > ' ') + (length > 1 && c[0] <= ' ' && c[1] > ' ');
    for (int p = 2; p < length; p++)
        words += (c[p] > ' ') & (c[p - 1] <= ' ') & !is_exponent_letter(c[p - 2]);
    return words;
}

/* Writers do not all keep to the widths they declare, so columns are counted only where blanks
 * fail to give the right number of items. */
static spica_status begin_line(struct lines *in, struct fortran_list *list)
{
    TRY(next_filled_line(in));
    if (lines_ended(in))
        return FAIL_HERE(in, "the file ends before %s %" PRId64 " of %" PRId64, list->what,
                         list->taken + 1, list->count);
    list->left_on_line = (int)min64(list->per_line, list->count - list->taken);
    list->by_column = count_words(in->line) != list->left_on_line;
    if (!list->by_column)
        return SPICA_OK;
    const int64_t used = (int64_t)list->left_on_line * list->width;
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

/* Whether Fortran would read another number than the one that `field` shows. */
static bool is_rescaled(const struct fortran_list *list, struct text field)
{
    if (list->implied_point && !memchr(field.at, '.', (size_t)(field.end - field.at)))
        return true;
    if (!list->scaled)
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

/* Takes the line up to `end`, if a word ends there. A good word is thus scanned only once. */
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
        *field = list->by_column ? take_columns(&in->line, list->width) : take_word(&in->line);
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
