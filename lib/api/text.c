/* Converts the values of options and statistics to and from text, whatever the caller's locale. */
#include "lib/api/text.h"

#include "base/plain.h"
#include "base/status.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool parse_number(const char *text, double *value)
{
    const struct conventions callers = enter_plain();
    char *end;
    *value = strtod(text, &end);
    leave_plain(callers);
    return end != text && *end == '\0' && isfinite(*value);
}

void format_number(double value, char *text)
{
    const struct conventions callers = enter_plain();
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, SPICA_TEXT_SIZE, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    leave_plain(callers);
}

void format_digest(uint64_t digest, char *text)
{
    snprintf(text, SPICA_TEXT_SIZE, "%016" PRIx64, digest);
}

void append_word(char *list, const char *word)
{
    const size_t used = strlen(list);
    snprintf(list + used, SPICA_TEXT_SIZE - used, "%s%s", used > 0 ? " " : "", word);
}

spica_status deliver_text(const char *text, char *buffer, size_t size)
{
    const size_t needed = strlen(text) + 1;
    if (!buffer || size < needed)
        return FAIL(SPICA_ERROR_ARGUMENT, "the text needs a buffer of %zu bytes", needed);
    memcpy(buffer, text, needed);
    return SPICA_OK;
}
