/* Scans the words and numbers of a line in free format. Each function that takes a field moves past
 * it. `what` names the field in the message of a failure, as in "the row index". */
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

/* Moves past blanks, and tells whether anything but a '%' comment follows them. */
static inline bool has_field(struct text *text)
{
    return skip_blanks(text) && *text->at != '%';
}

/* Takes the next run of characters other than blanks. The result is empty at the end of the
 * text. */
struct text take_word(struct text *text);

/* Whether `word` equals the lower-case string `lower`, ignoring case. */
bool word_is(struct text word, const char *lower);

bool text_starts_with(struct text text, const char *start);
bool is_ascii(struct text text);

/* The first 40 characters of a text, for a message. Unprintable ones become '?', and "..." marks a
 * text that was cut. */
struct excerpt {
    char text[44];
};
struct excerpt excerpt(struct text text);

/* Both return a static phrase that ends a message, such as "is not a number". The first is for a
 * word already known not to be a finite number. The second returns null if `value` is a whole
 * number in [0, 2^53). */
const char *why_not_finite(struct text word);
const char *why_not_whole(double value);

/* Moves to the next line that is not blank, or past the last line. */
spica_status next_filled_line(struct lines *in);

/* Moves past blanks, and tells whether the line has data: it is neither empty nor a comment that
 * starts with '%' or '#'. A spreadsheet's error value, such as #N/A, counts as data. */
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
