/* The checks that most entry points begin with. */
#ifndef SPICA_LIB_API_STATE_H
#define SPICA_LIB_API_STATE_H

#include "base/status.h"
#include "lib/solve/solve.h"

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

/* That, and that its options and this build let it solve. */
spica_status require_solvable(const spica_factor *factor);

/* That it has no Schur complement. */
spica_status require_whole(const spica_factor *factor);

/* A column-major array, which may be null if it is empty. */
spica_status require_block(const char *what, const double *block, int64_t rows, int64_t count,
                           int64_t ld);

/* On a cluster, b and x may each be null. */
spica_status require_columns(int64_t rows, const struct columns *columns, bool on_cluster);

#endif
