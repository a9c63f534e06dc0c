/* Text for the API, whatever the caller's locale. */
#ifndef SPICA_LIB_API_TEXT_H
#define SPICA_LIB_API_TEXT_H

#include "spica/spica.h"

#include <stdbool.h>

/* Whether all of `text` is one finite number. */
bool parse_number(const char *text, double *value);

/* The shortest text that reads back as `value`. `text` holds SPICA_TEXT_SIZE bytes. */
void format_number(double value, char *text);

/* Sixteen hexadecimal digits. */
void format_digest(uint64_t digest, char *text);

/* Appends `word` to a list of SPICA_TEXT_SIZE bytes, after a space unless it is the first. */
void append_word(char *list, const char *word);

/* Copies `text` to the caller's buffer, or fails if it does not fit. */
spica_status deliver_text(const char *text, char *buffer, size_t size);

#endif
