#ifndef SPICA_LIB_SCALE_EQUILIBRATE_H
#define SPICA_LIB_SCALE_EQUILIBRATE_H

#include "base/numbers.h"
#include "lib/scale/scale.h"

static inline int32_t bounded_exponent(int64_t exponent)
{
    return (int32_t)max64(-SCALE_EXPONENT_LIMIT, min64(exponent, SCALE_EXPONENT_LIMIT));
}

/* As scale_by_equilibration(), but starting from the factors 2^exponent[i], which it updates. */
void equilibrate_from(const struct symmetric *a, int32_t *exponent, const struct scaling *s);

#endif
