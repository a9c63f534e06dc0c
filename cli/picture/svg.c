/* Text for SVG: escaping, and counts with their nouns. */
#include "cli/picture/svg.h"

#include "cli/support/utf8.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* False for control characters, and for U+FFFE and U+FFFF, which XML forbids. */
static bool is_printable(uint32_t code)
{
    return code >= ' ' && (code < 0x7f || code >= 0xa0) && code != 0xfffe && code != 0xffff;
}

/* Advances past one character or one stray byte. Returns the character, or U+FFFD if it is invalid
 * or cannot be printed. */
static uint32_t next_character(const char **text)
{
    uint32_t code;
    const int length = utf8_decode(*text, &code);
    *text += length > 0 ? length : 1;
    return length > 0 && is_printable(code) ? code : 0xfffd;
}

void svg_escaped(struct output *out, const char *text, int most)
{
    int left = 0;
    for (const char *s = text; *s; left++)
        next_character(&s);
    if (left > most)
        output_print(out, "&#x2026;");
    for (; left > most; left--)
        next_character(&text);
    while (*text) {
        const uint32_t code = next_character(&text);
        if (code < 0x80 && !strchr("<>&", (int)code))
            output_print(out, "%c", (int)code);
        else
            output_print(out, "&#x%" PRIx32 ";", code);
    }
}

struct figure counted(int64_t count, const char *one, const char *many)
{
    char digits[24];
    struct figure figure;
    const int length = snprintf(digits, sizeof digits, "%" PRId64, count);
    size_t end = 0;
    for (int d = 0; d < length; d++) {
        if (d > 0 && (length - d) % 3 == 0)
            figure.text[end++] = ',';
        figure.text[end++] = digits[d];
    }
    snprintf(figure.text + end, sizeof figure.text - end, " %s", count == 1 ? one : many);
    return figure;
}
