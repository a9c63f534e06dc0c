/* Solves in which each MPI rank holds some rows of the right-hand sides and of the solutions. */
#ifndef SPICA_LIB_SOLVE_SUMMED_H
#define SPICA_LIB_SOLVE_SUMMED_H

#include "lib/solve/solve.h"

/* The variables that the rows of a rank's b and x stand for, counted from the matrix's index base.
 * A variable may be listed more than once, and on several ranks. */
struct own_rows {
    int64_t count;
    const int32_t *variable; /* null for all n in order */
};

/* As solve_columns(), for the sum of the ranks' b, added in rank order. Each rank gets its own rows
 * of the solution, and x is written only if has_solution() holds for the status. The call is
 * collective. Any rank's x may be null, and so may its b if another rank has one. */
spica_status solve_summed(const spica_factor *factor, struct operation operation,
                          struct own_rows rows, const struct columns *columns);

#endif
