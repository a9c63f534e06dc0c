/* A factor's diagonal scaling S. It is kept from one factorization to the next for as long as it
 * suits the new values, as scaling_serves() judges. */
#ifndef SPICA_LIB_FACTOR_SCALER_H
#define SPICA_LIB_FACTOR_SCALER_H

#include "lib/scale/scale.h"
#include "lib/settings.h"

/* A scaler starts as all zeros. */
struct scaler {
    int threads;
    enum scaling_method method; /* the method that gave S, or SCALING_NONE */
    bool reusable; /* whether `scaling` may be tried again: its anchors fit the pattern */
    struct scaling scaling;
    double *given; /* a copy of the caller's scale factors, or null */
};

/* Copies a matching scaling of earlier values, for the next run to try before it computes one. Its
 * anchors must refer to the pattern in use. */
spica_status scaler_seed(struct scaler *scaler, const struct scaling *matching, int32_t n);

/* Finds S by `method`, which must not be SCALING_AUTO, and writes the values of S A S to `scaled`.
 * That may be a's own array only for SCALING_NONE. After a failure S and `scaled` are undefined. */
spica_status scaler_run(struct scaler *scaler, enum scaling_method method,
                        const struct symmetric *a, double *scaled);

/* The diagonal of S, or null for the identity. */
static inline const double *scaler_factors(const struct scaler *scaler)
{
    return scaler->method == SCALING_NONE ? NULL : scaler->scaling.scale;
}

/* Whether S was computed by Spica, and so brings each row's largest entry near 1. */
static inline bool scaler_equilibrates(const struct scaler *scaler)
{
    return scaler->method == SCALING_EQUILIBRATE || scaler->method == SCALING_MATCHING;
}

/* Copies the caller's n scale factors for runs with SCALING_GIVEN, or forgets them if `scale` is
 * null. Refuses one that is not positive and finite, with its index counted from `base`. A failure
 * changes nothing. */
spica_status scaler_give(struct scaler *scaler, int32_t n, int base, const double *scale);

/* Frees the scaler's arrays. */
void scaler_free(struct scaler *scaler);

#endif
