/* UTF-8 decoding, for the writers of JSON and SVG. */
#ifndef SPICA_CLI_SUPPORT_UTF8_H
#define SPICA_CLI_SUPPORT_UTF8_H

#include <stdint.h>

/* Decodes the first character of the string `text` into `*code`, and returns its length in bytes.
 * Returns 0 for an invalid sequence, which includes overlong forms and surrogates. */
int utf8_decode(const char *text, uint32_t *code);

#endif
