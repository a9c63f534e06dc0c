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

spica_status solve_whole(const spica_factor *factor, const struct columns *columns);
spica_status solve_part(const spica_factor *factor, spica_part part, const struct columns *columns);

#endif
