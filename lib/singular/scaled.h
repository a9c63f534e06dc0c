/* The equilibrated matrix B and its factorization, on which all tests for singularity work.
 *
 * B = W A W, where W is the diagonal of equilibration_of(), so each row's largest entry is about 1.
 * Its units are called scaled units, and those of A the caller's. Up to rounding, the factorization
 * P S A S P^T = L D L^T (D = I for Cholesky) can be written as
 *
 *     Z^T B Z = D,   with   Z = W^-1 S P^T L^-T.
 *
 * Column k of Z, the *vector of pivot k*, thus has z^T B z = d(k), and is a null vector if that
 * pivot is zero. X = Z D^+ Z^T inverts B on the other columns, where D^+ inverts the nonzero pivots
 * alone. Z and X are never formed, but applied by triangular solves. The rows of Z are indexed by
 * variable, and its columns by the order of elimination.
 *
 * On a cluster all ranks hold the same vectors, and the functions that return a status are
 * collective. With a Schur complement, A stands for A11 and vectors are zero in the other rows. */
#ifndef SPICA_LIB_SINGULAR_SCALED_H
#define SPICA_LIB_SINGULAR_SCALED_H

#include "lib/factor/factor.h"
#include "lib/matrix/block.h"

struct scaled_system {
    const spica_factor *factor;
    int32_t n, pivots;    /* the order of A, and the columns eliminated: n, or the order of A11 */
    const double *weight; /* the diagonal of W */

    /* A copy of D in the order of elimination, in which pivots may be zeroed on trial. below[k] is
     * D(k + 1, k), which is nonzero only in the first column of a 2x2 pivot. */
    double *diagonal, *below;

    /* An estimate of the factorization's rounding errors, as the size of a change to B. */
    double noise;

    double *magnitude; /* |B| |y|, for the y of the latest scaled_multiply() */
    double *room;      /* a workspace of 2 n doubles, which scaled_multiply() overwrites */
};

/* Sets up the system for a factor, which must hold a factorization and outlive the system.
 * scaled_close() frees its memory, and must be called after a failure too. */
spica_status scaled_open(struct scaled_system *system, const spica_factor *factor);
void scaled_close(struct scaled_system *system);

/* Sets the copy of D to the factor's D, which undoes any zeroing of pivots. */
spica_status scaled_reset(const struct scaled_system *system);

/* These overwrite the block Y, of n rows, with Z^T Y, with Z Y, and with X Y. X uses the system's
 * copy of D. After a failure Y is undefined. */
spica_status scaled_forward(const struct scaled_system *system, const struct block *y);
spica_status scaled_backward(const struct scaled_system *system, const struct block *y);
spica_status scaled_solve(const struct scaled_system *system, const struct block *y);

/* Sets product = B y, summed in twice the working precision, and the system's `magnitude` to
 * |B| |y|. Neither vector may lie in the system's `room`. */
void scaled_multiply(const struct scaled_system *system, const double *y, double *product);

/* Writes to `squares` an estimate of the squared length of each of the n columns of Z: the mean
 * square of Z^T r over `probes` random vectors r. The estimates from different seeds are
 * independent. */
spica_status scaled_squared_lengths(const struct scaled_system *system, int32_t probes,
                                    uint64_t seed, double *squares);

/* Returns the sum of |z|^2 / |d| over the nonzero pivots d and their vectors z, with |z|^2 taken
 * from `squares`. It bounds the 2-norm of X, as far as those estimates are accurate. */
double scaled_inverse_bound(const struct scaled_system *system, const double *squares);

/* The order, 1 or 2, of the pivot that starts in column k. */
static inline int32_t scaled_pivot_size(const struct scaled_system *system, int32_t k)
{
    return system->below[k] != 0 ? 2 : 1;
}

/* Whether column k is a zero 1x1 pivot in the system's copy of D. */
static inline bool scaled_is_zero(const struct scaled_system *system, int32_t k)
{
    return k < system->pivots && system->diagonal[k] == 0 && system->below[k] == 0 &&
           (k == 0 || system->below[k - 1] == 0);
}

#endif
