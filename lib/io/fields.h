/* The words and numbers of a line, in free format. Each function that takes a field moves past it;
 * `what` names the field in a message, as in "the row index". */
#ifndef SPICA_LIB_IO_FIELDS_H
#define SPICA_LIB_IO_FIELDS_H

#include "lib/io/lines.h"

static inline bool is_blank(char c)
{
    return c == ' ' || c == '\t' || c == '\f' || c == '\v';
}

/* Moves past blanks, and tells whether anything follows them. */
static inline bool skip_blanks(struct text *text)
{
    const char *p = text->at;
    while (p < text->end && is_blank(*p))
        p++;
    text->at = p;
    return p < text->end;
}

/* Moves past blanks, and tells whether anything but a comment follows them. */
static inline bool has_field(struct text *text)
{
    return skip_blanks(text) && *text->at != '%';
}

/* The next run of characters other than blanks, which is empty at the end of the text. */
struct text take_word(struct text *text);

/* Whether `word` is `lower` in any mix of cases. */
bool word_is(struct text word, const char *lower);

bool text_starts_with(struct text text, const char *start);
bool is_ascii(struct text text);

/* The start of a text, made safe to print. */
struct excerpt {
    char text[44];
};
struct excerpt excerpt(struct text text);

/* Ends of messages, as in "is not a number". The second is null for a whole number from 0 up. */
const char *why_not_finite(struct text word);
const char *why_not_whole(double value);

/* Moves to the next line that is not blank, or past the last line. */
spica_status next_filled_line(struct lines *in);

/* Moves past blanks, and tells whether a line is neither empty nor a comment after '%' or '#'. */
bool has_data(struct text *line);

/* Moves to the next line that has data, or past the last line. */
spica_status next_data_line(struct lines *in);

/* Takes a finite number. A minus sign may follow it with no blank, as in fixed-width output. */
spica_status take_real(struct lines *in, const char *what, double *value);

/* Takes a whole number that is not negative. It may be written as a real, such as 1.2e+01. */
spica_status take_whole(struct lines *in, const char *what, int64_t *value);

/* Fails if the line holds another field after `what`. */
spica_status finish_line(struct lines *in, const char *what);

#endif
