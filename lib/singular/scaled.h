/* A and its factorization in units in which each row's largest entry is about 1.
 *
 * With W the diagonal of equilibration_of(), this is the system B = W A W, and its factorization
 * is written as Z^T B Z = D, up to rounding, with Z = W^-1 S P^T L^-T. So column k of Z is a vector
 * with z^T B z = d(k), and a null vector if that pivot is zero. X = Z D^+ Z^T inverts B on the
 * other columns.
 *
 * On a cluster all ranks hold the same vectors, and the functions that return a status are
 * collective. With a Schur complement, A stands for A11 and vectors are zero in the other rows. */
#ifndef SPICA_LIB_SINGULAR_SCALED_H
#define SPICA_LIB_SINGULAR_SCALED_H

#include "lib/factor/factor.h"
#include "lib/matrix/block.h"

struct scaled_system {
    const spica_factor *factor;
    int32_t n, pivots;
    const double *weight; /* the diagonal of W */

    /* A copy of D in the order of elimination, in which pivots may be zeroed on trial. */
    double *diagonal, *below;

    /* The size of the factorization's rounding errors, as a change to B. */
    double noise;

    double *magnitude; /* |B| |y|, for the y of the latest product */
    double *room;      /* two vectors */
};

/* Close it after a failure too. */
spica_status scaled_open(struct scaled_system *system, const spica_factor *factor);
void scaled_close(struct scaled_system *system);

/* Sets the copy of D to the factor's. */
spica_status scaled_reset(const struct scaled_system *system);

/* These overwrite the block Y with Z^T Y, with Z Y, and with X Y. */
spica_status scaled_forward(const struct scaled_system *system, const struct block *y);
spica_status scaled_backward(const struct scaled_system *system, const struct block *y);
spica_status scaled_solve(const struct scaled_system *system, const struct block *y);

/* product = B y, summed in twice the working precision. */
void scaled_multiply(const struct scaled_system *system, const double *y, double *product);

/* Estimates the squared length of each column of Z, as the mean square of Z^T r over `probes`
 * random vectors r. The estimates from different seeds are independent. */
spica_status scaled_squared_lengths(const struct scaled_system *system, int32_t probes,
                                    uint64_t seed, double *squares);

/* The sum of |z|^2 / |d| over the nonzero pivots, which bounds the norm of X. */
double scaled_inverse_bound(const struct scaled_system *system, const double *squares);

/* The columns that the pivot in column k has. */
static inline int32_t scaled_pivot_size(const struct scaled_system *system, int32_t k)
{
    return system->below[k] != 0 ? 2 : 1;
}

static inline bool scaled_is_zero(const struct scaled_system *system, int32_t k)
{
    return k < system->pivots && system->diagonal[k] == 0 && system->below[k] == 0 &&
           (k == 0 || system->below[k - 1] == 0);
}

#endif
