/* Interprets a Fortran format as a READ statement would, to find the width of each field. It knows
 * the edit descriptors I, E, ES, EN, D, F, G, X and P, repeat counts, and nested groups. */
#include "lib/io/fortran_format.h"

#include "base/numbers.h"
#include "lib/io/decimal.h"
#include "lib/io/fields.h"

enum { MAX_COUNT = 9999, MAX_DEPTH = 4, MAX_STEPS = 1 << 17 };

struct group {
    const char *start; /* just after the opening parenthesis */
    int repeats;       /* passes left after the current one */
};

/* The state of the interpreter, which steps through a format and repeats its groups. */
struct player {
    struct text text;
    struct fortran_format *format;
    struct line_format *line;
    int skipped; /* columns since the last field */
    bool has_reals;
    int depth;
    struct group group[MAX_DEPTH];
    const char *last_group; /* the start of the last top-level group, repeat count included */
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

static bool add_fields(struct player *p, int count, int width)
{
    struct line_format *line = p->line;
    if (count == 0)
        return true;
    if (width > MAX_WIDTH || line->fields > INT32_MAX - count)
        return false;
    if (line->runs == 0 || line->run[line->runs - 1].width != width) {
        if (line->runs == MAX_RUNS)
            return false;
        line->run[line->runs++].width = width;
    }
    line->run[line->runs - 1].count += count;
    line->fields += count;
    return true;
}

/* Interprets a data edit descriptor of the form letter w[.d][Ee], repeated `count` times. */
static bool play_fields(struct player *p, int count)
{
    const bool integer = accept(&p->text, "I");
    if (!integer && !accept(&p->text, "EDFG"))
        return false;
    accept(&p->text, "SN");
    const int width = take_count(&p->text, 0), skipped = p->skipped;
    p->format->implied_point |= accept(&p->text, ".") && take_count(&p->text, 0) > 0 && !integer;
    if (accept(&p->text, "E"))
        take_count(&p->text, 0);
    p->skipped = 0;
    p->has_reals |= !integer;
    return count > 0 && width > 0 && add_fields(p, 1, skipped + width) &&
           add_fields(p, count - 1, width);
}

/* Interprets one item: a scale factor kP, a skip nX, a data edit descriptor or a group's start. */
static bool play_item(struct player *p)
{
    const char *start = p->text.at;
    accept(&p->text, "+-");
    const int count = take_count(&p->text, 1);
    if (accept(&p->text, "P")) {
        p->format->scaled |= count != 0;
        return true;
    }
    if (accept(&p->text, "X")) {
        p->skipped = min32(p->skipped + count, MAX_WIDTH);
        return true;
    }
    if (!accept(&p->text, "("))
        return play_fields(p, count);
    if (count == 0 || p->depth == MAX_DEPTH)
        return false;
    p->last_group = p->depth == 0 ? start : p->last_group;
    p->group[p->depth++] = (struct group){p->text.at, count - 1};
    return true;
}

/* Interprets the items up to the format's closing parenthesis. False if the format is malformed,
 * exceeds a limit or has no field. */
static bool play(struct player *p)
{
    for (int step = 0; step < MAX_STEPS; step++) {
        if (!accept(&p->text, ")")) {
            if (!accept(&p->text, ",:") && !play_item(p))
                return false;
        } else if (p->depth == 0) {
            return p->line->fields > 0;
        } else if (p->group[p->depth - 1].repeats-- > 0) {
            p->text.at = p->group[p->depth - 1].start;
        } else {
            p->depth--;
        }
    }
    return false;
}

bool take_format(struct text *text, struct fortran_format *format)
{
    *format = (struct fortran_format){0};
    if (!accept(text, "("))
        return false;
    struct player first = {*text, format, &format->first, .last_group = text->at};
    if (!play(&first))
        return false;
    struct player later = {{first.last_group, text->end}, format, .line = &format->later};
    *text = first.text;
    const bool played = play(&later);
    format->scaled &= first.has_reals;
    return played;
}

int field_width(const struct line_format *line, int k)
{
    int r = 0;
    while (k >= line->run[r].count)
        k -= line->run[r++].count;
    return line->run[r].width;
}

int64_t fields_width(const struct line_format *line, int count)
{
    int64_t width = 0;
    for (int r = 0; count > 0; count -= line->run[r++].count)
        width += (int64_t)min32(count, line->run[r].count) * line->run[r].width;
    return width;
}
