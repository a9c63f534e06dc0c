/* What the matching scaling shares with equilibration, which it runs as its last step. */
#ifndef SPICA_LIB_SCALE_EQUILIBRATE_H
#define SPICA_LIB_SCALE_EQUILIBRATE_H

#include "base/numbers.h"
#include "lib/scale/scale.h"

/* Clamps an exponent to at most SCALE_EXPONENT_LIMIT in magnitude. */
static inline int32_t bounded_exponent(int64_t exponent)
{
    return (int32_t)max64(-SCALE_EXPONENT_LIMIT, min64(exponent, SCALE_EXPONENT_LIMIT));
}

/* As scale_by_equilibration(), but starts from the n factors 2^exponent[i], and leaves the final
 * exponents in that array. It allocates nothing. */
void equilibrate_from(const struct symmetric *a, int32_t *exponent, const struct scaling *s);

#endif
