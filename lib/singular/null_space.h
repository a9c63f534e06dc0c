/* The null space of a factor that has zero pivots: its basis N, and projections along it.
 *
 * A few null vectors are held as a dense orthonormal basis. Thousands cannot be, so N is then
 * implicit: it is the columns of Z (see scaled.h) at the zero pivots, scaled to about length 1, and
 * is applied by triangular solves. Lengths and angles are measured in the space's units: the
 * caller's, for which W = I below, or the scaled units of W A W.
 *
 * Vectors have n entries, and are undefined after a failure. On a cluster the calls are
 * collective. */
#ifndef SPICA_LIB_SINGULAR_NULL_SPACE_H
#define SPICA_LIB_SINGULAR_NULL_SPACE_H

#include "lib/factor/solve_cache.h"

/* Sets `*space` to the null space, in the given form, of a factor that has zero pivots. It is made
 * on first use, and the factor owns it until the next factorization. A failure caches nothing.
 * Threads may call this at the same time. */
spica_status null_space_of(const spica_factor *factor, enum null_form form,
                           const struct null_space **space);

/* What a vector stands for. To bring it to scaled units, a right-hand side is multiplied by W and a
 * solution is divided by W. */
enum role { RIGHT_HAND_SIDE, SOLUTION };

/* Subtracts from x its projection on the null space. x is in the caller's units, and the projection
 * is orthogonal in the space's. Without a dense basis this iterates until that part of x has shrunk
 * by the factor `reduction`, for at most `*steps` steps; reaching the limit is no error. It sets
 * `*steps` to the number taken, which is 0 with a dense basis. */
spica_status null_space_remove(const struct null_space *space, enum role role, double reduction,
                               double *x, int32_t *steps);

/* Subtracts from the residual r the least d, in the norm |d / size|, that leaves r in the range of
 * A. So each row bears a share of the imbalance that suits its own positive `size`. Where a dense
 * basis would cost too much, r is left as it is and `is_done` is false. */
spica_status null_space_balance(const spica_factor *factor, const double *size, double *r,
                                bool *is_done);

/* Writes to `shorter` the solution x less most of its part in the null space, which must be in the
 * caller's units. If the first few steps hardly reduce x's largest entry, it gives up and sets
 * `is_shorter` to false, and `shorter` is not to be used. */
spica_status null_space_shorten(const struct null_space *space, const double *x, double *shorter,
                                bool *is_shorter);

/* Overwrites Y, which is in the space's units, with N^T Y, for a space without a dense basis. Each
 * component lands in the row of its zero pivot, in the order of elimination, and the other rows
 * become zero. */
spica_status null_space_components(const struct null_space *space, const struct block *y);

/* Overwrites b with W N C N^T W b. Divided by the space's `eigenvalue`, this is what the null space
 * adds to the inverse of a nearby nonsingular matrix. The space has the form FOR_ITERATION. With a
 * dense basis, C is diagonal with the distinct entries 1 / (1 + j / 4), because the Lanczos method
 * loses accuracy on a huge eigenvalue that is multiple. Otherwise C = I. */
spica_status null_space_part(const struct null_space *space, double *b);

/* Writes an orthonormal basis in the caller's units to `basis`, which has n rows and a column for
 * each zero pivot. Fails with SPICA_ERROR_OVERFLOW if an entry is not finite, and warns if the
 * basis is inaccurate in those units. */
spica_status null_space_write(const spica_factor *factor, const struct block *basis);

#endif
