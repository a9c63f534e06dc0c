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

/* Whether to use sweep_both_ways(), which keeps the vectors on the factor's devices throughout. */
bool sweeps_share_job(const spica_factor *factor);

/* Whole vectors that a solve with an unscaled Cholesky factor reads and writes in place of the
 * workspace's rows, and what it measures afterwards. They stay on RESIDUAL_DEVICE. */
struct whole_solve {
    struct data *in, *out;
    struct measured_vectors measured;
};

/* Overwrites the vectors x of a workspace by L^-T D^-1 L^-1 x in one job, or does as `whole` says
 * if that is not null. sweeps_share_job() must hold. */
spica_status sweep_both_ways(const spica_factor *factor, struct workspace *work,
                             const struct whole_solve *whole);

#endif
