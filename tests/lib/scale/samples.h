/* Matrices for the tests of scaling, each with room for the results. */
#ifndef SPICA_TESTS_LIB_SCALE_SAMPLES_H
#define SPICA_TESTS_LIB_SCALE_SAMPLES_H

#include "lib/scale/scale.h"
#include "tests/support/problems.h"

struct sample {
    struct symmetric a;
    double *value; /* those of `a`, to write to */
    struct scaling s;
    double *scaled;
    int32_t *partner;
};

typedef spica_status scaling_method(const struct symmetric *a, const struct scaling *s);

/* Variable k of `lower` becomes variable n - 1 - k if `reversed`, but its list stays the k-th. */
struct sample sample_of_sparse(const struct sparse *lower, bool reversed);

/* The lists are in descending order of their variables. */
struct sample sample_of_dense(const double *dense, int32_t n);

/* A band with `width` entries below each diagonal entry, and `border` full rows. All are zero. */
struct sample empty_band(int32_t n, int32_t width, int32_t border);

void sample_free(struct sample *sample);

/* A dense array with about `degree` entries a row, from 2^-bits to 2^bits in magnitude. Only the
 * first `primal` variables have entries among themselves or on the diagonal. */
double *random_saddle(uint64_t *seed, int32_t n, int32_t primal, int32_t degree, double bits);

/* Scales the sample and checks all that both methods promise. Returns the largest exponent of a
 * factor, in magnitude. */
int check_scaling(const struct sample *sample, scaling_method *method);

#endif
