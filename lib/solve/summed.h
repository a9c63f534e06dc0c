/* Right-hand sides and solutions of which each rank has a part. */
#ifndef SPICA_LIB_SOLVE_SUMMED_H
#define SPICA_LIB_SOLVE_SUMMED_H

#include "lib/solve/solve.h"

/* The variables that the rows of a rank's arrays stand for, counted from the matrix's base. */
struct own_rows {
    int64_t count;
    const int32_t *variable; /* null for all n in order */
};

/* Solves for the sum of the ranks' b, added in the order of the ranks, and gives each its rows of
 * the solution. A rank's b and x may each be null. */
spica_status solve_summed(const spica_factor *factor, struct operation operation,
                          struct own_rows rows, const struct columns *columns);

#endif
