/* The matrix of weights on which the matching is computed: the log2 |a(i,j)|, as integers. */
#ifndef SPICA_LIB_SCALE_WEIGHTS_H
#define SPICA_LIB_SCALE_WEIGHTS_H

#include "base/symmetric.h"
#include "spica/spica.h"

#include <stdbool.h>

/* The weight_of_value() of each nonzero entry of both triangles, in compressed rows. Row i has the
 * items from start[i] to start[i + 1] - 1, with its diagonal entry first if it has one. */
struct weights {
    int32_t n;
    int64_t *start;
    int32_t *column;
    int16_t *weight;
    int32_t heaviest; /* the largest weight, or INT16_MIN if there is none */
};

static inline int64_t length_of(const struct weights *w, int32_t i)
{
    return w->start[i + 1] - w->start[i];
}

static inline bool has_diagonal(const struct weights *w, int32_t i)
{
    return length_of(w, i) > 0 && w->column[w->start[i]] == i;
}

/* Builds the weights of `a`, whose values must be finite. Rows and columns are numbered by
 * variable. The caller calls weights_free(), after a failure too. */
spica_status weights_create(const struct symmetric *a, struct weights *w);
void weights_free(struct weights *w);

/* Changes the weights to those of D A D, where D = diag(2^exponent) brings the entries as near to 1
 * as it can, in the least-squares sense of their logarithms. It writes the n exponents, and fails
 * only for lack of memory. */
spica_status weights_neutralize(struct weights *w, int32_t *exponent);

#endif
