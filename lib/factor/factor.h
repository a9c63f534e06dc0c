/* A factor: the values of A, their factorization, and what the solves keep between calls. */
#ifndef SPICA_LIB_FACTOR_FACTOR_H
#define SPICA_LIB_FACTOR_FACTOR_H

#include "lib/factor/cholesky.h"

#include <pthread.h>

struct solve_report {
    double backward_error; /* NaN if it was not computed */
    int32_t refinement_steps;
    double seconds;
};

/* The part of a factor that solves change, under its lock. */
struct solve_cache {
    pthread_mutex_t lock;
    struct workspace *idle; /* a list */
    double norm;            /* of A, or NaN until a solve has needed it */
    bool solved;
    struct solve_report latest;
};

struct spica_factor {
    spica_analysis *analysis;
    struct settings settings;
    const struct kernels *kernels;
    bool ready; /* whether it holds a factorization */

    double *values; /* one for each slot of the pattern */
    struct layout layout;
    struct cholesky cholesky;
    struct solve_cache *cache;

    struct job_report report;
    const char *scheduler;
    double bytes, seconds;
};

spica_status factor_create(const spica_analysis *analysis, const struct settings *settings,
                           spica_factor **factor);
void factor_free(spica_factor *factor);

/* Factors a checked view. */
spica_status factor_compute(spica_factor *factor, const spica_matrix *a);

/* Who runs this factor's jobs, and how. The phase, flops and priorities are left to set. */
struct job_settings factor_job(const spica_factor *factor);

spica_status factor_determinant(const spica_factor *factor, int *sign, double *log_magnitude);

#endif
