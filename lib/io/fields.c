/* Scans the blank-separated words and numbers of a line, and explains why a field is not valid. */
#include "lib/io/fields.h"

#include "base/numbers.h"
#include "lib/io/decimal.h"

#include <math.h>
#include <string.h>

struct text take_word(struct text *text)
{
    skip_blanks(text);
    const char *first = text->at;
    while (text->at < text->end && !is_blank(*text->at))
        text->at++;
    return (struct text){first, text->at};
}

bool word_is(struct text word, const char *lower)
{
    for (; word.at < word.end && *lower; word.at++, lower++)
        if ((*word.at >= 'A' && *word.at <= 'Z' ? *word.at - 'A' + 'a' : *word.at) != *lower)
            return false;
    return word.at == word.end && !*lower;
}

bool text_starts_with(struct text text, const char *start)
{
    const size_t length = strlen(start);
    return (size_t)(text.end - text.at) >= length && memcmp(text.at, start, length) == 0;
}

bool is_ascii(struct text text)
{
    while (text.at < text.end && !(*text.at & 0x80))
        text.at++;
    return text.at == text.end;
}

struct excerpt excerpt(struct text text)
{
    struct excerpt result = {{0}};
    size_t length = 0;
    for (; text.at < text.end && length < sizeof result.text - sizeof "..."; text.at++)
        result.text[length++] = (char)(*text.at >= ' ' && *text.at <= '~' ? *text.at : '?');
    if (text.at < text.end)
        memcpy(result.text + length, "...", sizeof "...");
    return result;
}

spica_status next_filled_line(struct lines *in)
{
    struct text line;
    do {
        TRY(lines_next(in));
        line = in->line;
    } while (!lines_ended(in) && !skip_blanks(&line));
    return SPICA_OK;
}

/* Whether a word that starts with '#' starts with a spreadsheet's error value, such as #N/A, which
 * must not pass for a comment. Those of other languages are known by a final '!' or '?' just before
 * a comma or semicolon. */
static bool is_cell_error(struct text word)
{
    static const char *const errors[] = {"#n/a",   "#nv",   "#n/d",   "#div/0!", "#value!", "#ref!",
                                         "#name?", "#num!", "#null!", "#spill!", "#calc!"};
    struct text cell = {word.at, word.at};
    while (cell.end < word.end && *cell.end != ',' && *cell.end != ';')
        cell.end++;
    for (int e = 0; e < COUNT_OF(errors); e++)
        if (word_is(cell, errors[e]))
            return true;
    return cell.end < word.end && (cell.end[-1] == '!' || cell.end[-1] == '?');
}

bool has_data(struct text *line)
{
    if (!has_field(line))
        return false;
    struct text rest = *line;
    return *line->at != '#' || is_cell_error(take_word(&rest));
}

spica_status next_data_line(struct lines *in)
{
    do
        TRY(lines_next(in));
    while (!lines_ended(in) && !has_data(&in->line));
    return SPICA_OK;
}

const char *why_not_finite(struct text word)
{
    double value;
    if (scan_real(word.at, word.end, &value) == word.end)
        return "is too large for double precision";
    if (!is_ascii(word))
        return "has a character outside ASCII, such as a no-break space or a typeset minus";
    for (const char *p = word.at; p < word.end; p++)
        if (*p == ',' || *p == ';')
            return "has a comma or semicolon: write a decimal point, and blanks between numbers";
    word.at += word.at < word.end && (*word.at == '-' || *word.at == '+');
    if (word_is(word, "nan") || word_is(word, "inf") || word_is(word, "infinity"))
        return "is not finite";
    return "is not a number";
}

const char *why_not_whole(double value)
{
    if (value < 0)
        return "is negative";
    if (value >= 0x1p53)
        return "is too large";
    return value == (double)(int64_t)value ? NULL : "is not a whole number";
}

static spica_status refuse_field(struct lines *in, const char *what)
{
    if (!has_field(&in->line))
        return FAIL_HERE(in, "%s is missing", what);
    const struct text word = take_word(&in->line);
    return FAIL_HERE(in, "%s \"%s\" %s", what, excerpt(word).text, why_not_finite(word));
}

/* A minus sign starts the next field, as where Fortran runs numbers together. */
static bool ends_field(const char *p, const char *end)
{
    return p == end || is_blank(*p) || *p == '-';
}

spica_status take_real(struct lines *in, const char *what, double *value)
{
    skip_blanks(&in->line);
    const char *after = scan_real(in->line.at, in->line.end, value);
    if (!after || !ends_field(after, in->line.end) || !isfinite(*value))
        return refuse_field(in, what);
    in->line.at = after;
    return SPICA_OK;
}

spica_status take_whole(struct lines *in, const char *what, int64_t *value)
{
    skip_blanks(&in->line);
    const char *first = in->line.at;
    double real = 0;
    TRY(take_real(in, what, &real));
    const struct text field = {first, in->line.at};
    if (why_not_whole(real))
        return FAIL_HERE(in, "%s \"%s\" %s", what, excerpt(field).text, why_not_whole(real));
    *value = (int64_t)real;
    return SPICA_OK;
}

spica_status finish_line(struct lines *in, const char *what)
{
    if (has_field(&in->line))
        return FAIL_HERE(in, "unexpected \"%s\" after %s", excerpt(in->line).text, what);
    return SPICA_OK;
}
