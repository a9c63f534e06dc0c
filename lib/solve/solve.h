/* Solving with a factor that is ready, for any number of right-hand sides. */
#ifndef SPICA_LIB_SOLVE_SOLVE_H
#define SPICA_LIB_SOLVE_SOLVE_H

#include "lib/factor/factor.h"

/* The caller's arrays, n by `count`. */
struct columns {
    int64_t count;
    const double *b;
    int64_t ldb;
    double *x;
    int64_t ldx;
};

/* Whether a solve with this status has written x. */
static inline bool has_solution(spica_status status)
{
    return status >= 0 || status == SPICA_ERROR_ACCURACY || status == SPICA_ERROR_INCONSISTENT;
}

/* What is applied to b. */
struct operation {
    enum { SOLVE_SYSTEM, APPLY_INVERSE, APPLY_PART } kind;
    spica_part part;
};

spica_status solve_columns(const spica_factor *factor, struct operation operation,
                           const struct columns *columns);

static inline spica_status solve_whole(const spica_factor *factor, const struct columns *columns)
{
    return solve_columns(factor, (struct operation){.kind = SOLVE_SYSTEM}, columns);
}

#endif
