/* Decodes and validates UTF-8. */
#include "cli/support/utf8.h"

#include <stdbool.h>

int utf8_decode(const char *text, uint32_t *code)
{
    static const uint32_t least[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    const unsigned char *s = (const unsigned char *)text;
    *code = s[0];
    if (s[0] < 0x80)
        return 1;
    if (s[0] < 0xc0 || s[0] >= 0xf8)
        return 0;
    const int length = s[0] < 0xe0 ? 2 : s[0] < 0xf0 ? 3 : 4;
    *code &= 0x7f >> length;
    for (int b = 1; b < length; b++) {
        if ((s[b] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (s[b] & 0x3f);
    }
    const bool surrogate = *code >= 0xd800 && *code < 0xe000;
    return *code >= least[length] && *code <= 0x10ffff && !surrogate ? length : 0;
}
