/* The task flows of the triangular solves, on the vectors of a workspace. */
#ifndef SPICA_LIB_TRIANGULAR_SWEEPS_H
#define SPICA_LIB_TRIANGULAR_SWEEPS_H

#include "codelets/solve/tasks.h"
#include "lib/factor/factor.h"

/* Overwrites the vectors x of a workspace by L^-1 x (FORWARD) or L^-T x (BACKWARD), in one job. The
 * workspace must match the factor. The forward sweep takes x from the rows `row_of` and leaves it
 * in `run_rows`, and the backward sweep does the reverse. On a cluster the call is collective.
 * After a failure the vectors are undefined. */
spica_status sweep_run(const spica_factor *factor, struct workspace *work,
                       enum direction direction);

#endif
