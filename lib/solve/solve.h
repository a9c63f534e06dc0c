/* Solves with a factor that holds a factorization, for any number of right-hand sides. */
#ifndef SPICA_LIB_SOLVE_SOLVE_H
#define SPICA_LIB_SOLVE_SOLVE_H

#include "lib/factor/factor.h"

/* The caller's right-hand sides and solutions: n by `count`, column-major, with leading dimensions
 * `ldb` and `ldx`. x may be the same array as b. */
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

/* What is applied to b: the operation of spica_solve(), of spica_apply_inverse(), or of
 * spica_solve_part(). Only the last reads `part`. */
struct operation {
    enum { SOLVE_SYSTEM, APPLY_INVERSE, APPLY_PART } kind;
    spica_part part;
};

/* Applies the operation to each column of b, and refuses a b that is not finite. Except for
 * APPLY_PART, it records the solve's statistics in the factor, and returns the status that status.h
 * gives them. has_solution() tells whether x is usable. Threads may call this at the same time. On
 * a cluster it is collective, and every rank passes the whole of b. */
spica_status solve_columns(const spica_factor *factor, struct operation operation,
                           const struct columns *columns);

/* Solves A X = B as spica_solve() does. */
static inline spica_status solve_whole(const spica_factor *factor, const struct columns *columns)
{
    return solve_columns(factor, (struct operation){.kind = SOLVE_SYSTEM}, columns);
}

#endif
