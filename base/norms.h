/* What one pass over a residual r = b - A x finds. The device compilers read this file too. */
#ifndef SPICA_BASE_NORMS_H
#define SPICA_BASE_NORMS_H

#include "base/numbers.h"

/* Each is the largest magnitude over some rows. */
struct norms {
    double r; /* infinite if an entry is not finite */
    double x, b;
    double worst; /* of r(i) / (|A| |x| + |b|)(i) */
    double step;  /* of the correction that was last added to x, where that is measured */
};

static inline struct norms norms_merged(struct norms a, struct norms b)
{
    const struct norms merged = {max_real(a.r, b.r), max_real(a.x, b.x), max_real(a.b, b.b),
                                 max_real(a.worst, b.worst), max_real(a.step, b.step)};
    return merged;
}

#endif
