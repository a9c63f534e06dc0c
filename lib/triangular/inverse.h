/* Applying the inverse of the factorization, or a part of it, to a block of vectors. */
#ifndef SPICA_LIB_TRIANGULAR_INVERSE_H
#define SPICA_LIB_TRIANGULAR_INVERSE_H

#include "lib/factor/factor.h"

/* The most right-hand sides that go through the tree together. */
enum { MOST_VECTORS = 32 };

/* Vectors of length n. An output may be the input of the same number. */
struct vectors {
    int32_t count;
    const double *in[MOST_VECTORS];
    double *out[MOST_VECTORS];
};

/* The width of the workspace that `count` vectors need. */
int32_t inverse_width(const spica_factor *factor, int32_t count);

spica_status inverse_apply(const spica_factor *factor, struct workspace *work,
                           const struct vectors *vectors);
spica_status inverse_apply_part(const spica_factor *factor, struct workspace *work, spica_part part,
                                const struct vectors *vectors);

/* The same in place, for any number of vectors, with workspaces of its own. */
spica_status inverse_apply_part_to_block(const spica_factor *factor, spica_part part,
                                         const struct block *y);

/* A part, with the order of lib/factor/reported_order.h in place of that of elimination. */
spica_status inverse_apply_part_as_reported(const spica_factor *factor, struct workspace *work,
                                            spica_part part, const struct vectors *vectors);

#endif
