/* The checks that most entry points begin with. */
#ifndef SPICA_LIB_API_STATE_H
#define SPICA_LIB_API_STATE_H

#include "base/status.h"
#include "lib/factor/factor.h"

static inline spica_status require(const void *pointer, const char *what)
{
    return pointer ? SPICA_OK : FAIL(SPICA_ERROR_ARGUMENT, "%s is null", what);
}

static inline spica_status require_ready(const spica_factor *factor)
{
    TRY(require(factor, "the factor"));
    if (!factor->ready)
        return FAIL(SPICA_ERROR_STATE, "the factor is empty: no factorization has succeeded since "
                                       "it was made or last failed");
    return SPICA_OK;
}

#endif
