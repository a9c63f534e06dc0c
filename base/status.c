/* Each thread's error message, and the names of the statuses. */
#include "base/status.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char message[1024];

void set_message(const char *format, ...)
{
    char text[sizeof message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    memcpy(message, text, strlen(text) + 1);
}

double megabytes(double bytes)
{
    return ceil(bytes / 1e6);
}

const char *spica_message(void)
{
    return message;
}

const char *spica_status_name(spica_status status)
{
    switch (status) {
    case SPICA_OK:
        return "ok";
    case SPICA_WARNING_SINGULAR:
        return "singular";
    case SPICA_WARNING_PERTURBED:
        return "perturbed";
    case SPICA_WARNING_ILL_CONDITIONED:
        return "ill_conditioned";
    case SPICA_ERROR_INCONSISTENT:
        return "inconsistent";
    case SPICA_ERROR_ARGUMENT:
        return "bad_argument";
    case SPICA_ERROR_INPUT:
        return "bad_input";
    case SPICA_ERROR_PATTERN:
        return "wrong_pattern";
    case SPICA_ERROR_STATE:
        return "wrong_state";
    case SPICA_ERROR_MEMORY:
        return "out_of_memory";
    case SPICA_ERROR_RESOURCE:
        return "resource_failure";
    case SPICA_ERROR_CANCELLED:
        return "cancelled";
    case SPICA_ERROR_NOT_DEFINITE:
        return "not_definite";
    case SPICA_ERROR_OVERFLOW:
        return "overflow";
    case SPICA_ERROR_ACCURACY:
        return "inaccurate";
    }
    return "unknown";
}
