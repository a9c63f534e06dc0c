/* The null space of a factor that has zero pivots: its basis, and projections along it.
 *
 * A few null vectors are held as a dense orthonormal basis. Thousands cannot be, so they stay the
 * columns N of Z that scaled.h describes, and are reached through triangular solves. */
#ifndef SPICA_LIB_SINGULAR_NULL_SPACE_H
#define SPICA_LIB_SINGULAR_NULL_SPACE_H

#include "lib/factor/solve_cache.h"

/* Gives the factor's null space, which is made on first use and kept until the next factorization.
 * Threads may call this at the same time. */
spica_status null_space_of(const spica_factor *factor, enum null_form form,
                           const struct null_space **space);

/* A right-hand side is multiplied by W to bring it to scaled units, and a solution divided. */
enum role { RIGHT_HAND_SIDE, SOLUTION };

/* Subtracts from x, which is in the caller's units, its orthogonal projection on the null space.
 * Without a dense basis this iterates until that part has shrunk by `reduction`, for at most
 * `*steps`. It sets those to the number taken, which is 0 with a dense basis. */
spica_status null_space_remove(const struct null_space *space, enum role role, double reduction,
                               double *x, int32_t *steps);

/* Writes a solution x without most of its part in the null space, unless that part proves small.
 * The space is in the caller's units. */
spica_status null_space_shorten(const struct null_space *space, const double *x, double *shorter,
                                bool *is_shorter);

/* Overwrites Y, in the space's units, with N^T Y in the order of elimination, for a space without
 * a dense basis. The columns of N have about length 1. */
spica_status null_space_components(const struct null_space *space, const struct block *y);

/* Overwrites b with W N C N^T W b, where N is the dense basis if there is one. C is diagonal, with
 * distinct entries near 1: the Lanczos method loses accuracy on a huge eigenvalue that is multiple.
 */
spica_status null_space_part(const struct null_space *space, double *b);

/* Writes an orthonormal basis in the caller's units, with a column for each zero pivot. */
spica_status null_space_write(const spica_factor *factor, const struct block *basis);

#endif
