/* The text that the API takes and gives. Numbers are read and written as in the C locale, whatever
 * the caller's locale. */
#ifndef SPICA_LIB_API_TEXT_H
#define SPICA_LIB_API_TEXT_H

#include "spica/spica.h"

#include <stdbool.h>

/* Reads `text` into `*value`, and returns whether all of it is one finite number. If not, `*value`
 * is meaningless. */
bool parse_number(const char *text, double *value);

/* Writes `value` with the least precision, from 15 to 17 digits, that reads back exactly, and
 * without trailing zeros. `text` holds SPICA_TEXT_SIZE bytes. */
void format_number(double value, char *text);

/* Writes a hash as sixteen hexadecimal digits. `text` holds SPICA_TEXT_SIZE bytes. */
void format_digest(uint64_t digest, char *text);

/* Appends `word` to the string `list`, of SPICA_TEXT_SIZE bytes, after a space unless it is the
 * first. What does not fit is cut off. */
void append_word(char *list, const char *word);

/* Copies `text` to the caller's buffer of `size` bytes. If the buffer is null or too small, it
 * fails and writes nothing. */
spica_status deliver_text(const char *text, char *buffer, size_t size);

#endif
