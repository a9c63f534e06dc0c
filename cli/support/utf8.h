#ifndef SPICA_CLI_SUPPORT_UTF8_H
#define SPICA_CLI_SUPPORT_UTF8_H

#include <stdint.h>

/* Decodes the UTF-8 character at `text`, and returns its length, or 0 if there is none. */
int utf8_decode(const char *text, uint32_t *code);

#endif
