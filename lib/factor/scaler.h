/* A factor's scaling, which is kept from one factorization to the next while it serves. */
#ifndef SPICA_LIB_FACTOR_SCALER_H
#define SPICA_LIB_FACTOR_SCALER_H

#include "lib/scale/scale.h"
#include "lib/settings.h"

struct scaler {
    int threads;
    enum scaling_method method; /* that made it, or SCALING_NONE */
    bool reusable;              /* whether its anchors are those of the pattern in use */
    struct scaling scaling;
    double *given; /* the caller's, or null */
};

/* Starts from a matching of earlier values. */
spica_status scaler_seed(struct scaler *scaler, const struct scaling *matching, int32_t n);

/* Writes S A S to `scaled`, for a method other than SCALING_AUTO. */
spica_status scaler_run(struct scaler *scaler, enum scaling_method method,
                        const struct symmetric *a, double *scaled);

/* The diagonal of S, or null for the identity. */
static inline const double *scaler_factors(const struct scaler *scaler)
{
    return scaler->method == SCALING_NONE ? NULL : scaler->scaling.scale;
}

/* Whether S is one of our own, which bring each row's largest entry near 1. */
static inline bool scaler_equilibrates(const struct scaler *scaler)
{
    return scaler->method == SCALING_EQUILIBRATE || scaler->method == SCALING_MATCHING;
}

/* Copies the caller's factors for later runs, or with null forgets them. */
spica_status scaler_give(struct scaler *scaler, int32_t n, int base, const double *scale);

void scaler_free(struct scaler *scaler);

#endif
