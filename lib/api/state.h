/* The checks of arguments and of a factor's state that most entry points begin with. Each returns
 * SPICA_OK, or sets the thread's message and returns an error. `what` names the argument in that
 * message. */
#ifndef SPICA_LIB_API_STATE_H
#define SPICA_LIB_API_STATE_H

#include "base/status.h"
#include "lib/solve/solve.h"

static inline spica_status require(const void *pointer, const char *what)
{
    return pointer ? SPICA_OK : FAIL(SPICA_ERROR_ARGUMENT, "%s is null", what);
}

/* Checks that the factor is not null, that its latest factorization succeeded, and that the result
 * is within reach. */
static inline spica_status require_ready(const spica_factor *factor)
{
    TRY(require(factor, "the factor"));
    if (!factor->ready)
        return FAIL(SPICA_ERROR_STATE, "the factor is empty: no factorization has succeeded since "
                                       "it was made or last failed");
    if (devices_in(factor->report.workers) > 0 && layout_is_lost(&factor->layout))
        return FAIL(SPICA_ERROR_STATE,
                    "the factor is on devices that this thread cannot reach; call "
                    "spica_stop_workers() before StarPU is shut down, or factor again");
    return SPICA_OK;
}

/* As require_ready(), and checks that the factor's options and this build let it solve. */
spica_status require_solvable(const spica_factor *factor);

/* Checks that a factor, which must not be null, is of all of A and holds no Schur complement. */
spica_status require_whole(const spica_factor *factor);

/* Checks a column-major array, `rows` by `count`, with leading dimension `ld`. It may be null if it
 * is empty. */
spica_status require_block(const char *what, const double *block, int64_t rows, int64_t count,
                           int64_t ld);

/* Checks b and x as arrays of `rows` rows. They may be the same array if their leading dimensions
 * agree. With `on_cluster`, for an MPI rank, each may be null. */
spica_status require_columns(int64_t rows, const struct columns *columns, bool on_cluster);

#endif
