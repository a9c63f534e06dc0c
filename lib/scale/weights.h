#ifndef SPICA_LIB_SCALE_WEIGHTS_H
#define SPICA_LIB_SCALE_WEIGHTS_H

#include "base/symmetric.h"
#include "spica/spica.h"

/* The logarithms of the nonzero entries of both triangles. Row i has the items from start[i] to
 * start[i + 1] - 1, with its diagonal entry first if it has one. */
struct weights {
    int32_t n;
    int64_t *start;
    int32_t *column;
    int16_t *weight;
    int32_t heaviest;
};

static inline int64_t length_of(const struct weights *w, int32_t i)
{
    return w->start[i + 1] - w->start[i];
}

/* Free the result after a failure too. */
spica_status weights_create(const struct symmetric *a, struct weights *w);
void weights_free(struct weights *w);

#endif
