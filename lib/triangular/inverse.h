/* Applies the inverse of a factorization, or one part of it, to a block of vectors, without
 * iterative refinement.
 *
 * On a cluster the functions that return a status are collective: each rank passes whole vectors
 * and gets the whole result. After a failure the output vectors are undefined. */
#ifndef SPICA_LIB_TRIANGULAR_INVERSE_H
#define SPICA_LIB_TRIANGULAR_INVERSE_H

#include "lib/factor/factor.h"

/* The most right-hand sides that go through the tree together. */
enum { MOST_VECTORS = 32 };

/* `count` input and output vectors of length n. out[c] may be the same array as in[c]. */
struct vectors {
    int32_t count;
    const double *in[MOST_VECTORS];
    double *out[MOST_VECTORS];
};

/* The width to ask of workspace_take(): `count`, padded to whole SIMD vectors unless it is 1. */
int32_t inverse_width(const spica_factor *factor, int32_t count);

/* out = A^-1 in, with the inverse of a zero pivot taken as zero. With a Schur block it solves with
 * A11, and the Schur variables come out zero. `work` is a workspace of the factor, with the width
 * that inverse_width() gives. */
spica_status inverse_apply(const spica_factor *factor, struct workspace *work,
                           const struct vectors *vectors);

/* As inverse_apply(), for one of F^-1, D^-1 and F^-T, where A = F D F^T and F is L with the
 * permutation and the scaling folded in. The input of F^-1 and the output of F^-T are indexed by
 * variable, and all others are in elimination order. */
spica_status inverse_apply_part(const spica_factor *factor, struct workspace *work, spica_part part,
                                const struct vectors *vectors);

/* As inverse_apply_part(), in place on the columns of y, which may be any number. It takes its own
 * workspaces from the factor's pool. */
spica_status inverse_apply_part_to_block(const spica_factor *factor, spica_part part,
                                         const struct block *y);

/* As inverse_apply_part(), but in the order that is reported to the user, which with postorder=off
 * differs from the elimination order (lib/factor/reported_order.h). It may overwrite the spare
 * vectors of `work`. */
spica_status inverse_apply_part_as_reported(const spica_factor *factor, struct workspace *work,
                                            spica_part part, const struct vectors *vectors);

#endif
