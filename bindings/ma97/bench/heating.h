/* An optimal control problem on the unit square or cube, solved by Ipopt:
 *
 *     minimise    the mean of (y - target)^2 / 2 + wells (y^2 - 1)^2 / 4 + cost u^2 / 2
 *     subject to  -laplace(y) + y^3 = u, with y = 0 on the boundary, and bounds on y and u.
 *
 * Finite differences give two variables and one constraint for each point of the grid. */
#ifndef SPICA_BINDINGS_MA97_BENCH_HEATING_H
#define SPICA_BINDINGS_MA97_BENCH_HEATING_H

#include <stdbool.h>
#include <stdint.h>

struct heating {
    int dimensions; /* 2 or 3 */
    int side;       /* interior grid points along each axis */
    double wells;   /* above 1, the objective is not convex */
    int repeated;   /* how many constraints are stated twice; at most the number of points */
};

struct outcome {
    bool solved;
    int variables, iterations;
    int corrected; /* iterations in which Ipopt had to correct the inertia */
    double objective;
    uint64_t path; /* a hash of the bits of every iterate */
};

/* Solves the problem with Ipopt. `options` alternates names and values of Ipopt's options, and ends
 * with null. A value that is a whole number sets an integer option, and any other a string option.
 * After any failure, `solved` is false. */
struct outcome heating_solve(const struct heating *problem, const char *const *options);

#endif
