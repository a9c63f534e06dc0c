/* Pivots that are so small that they may stand for a zero eigenvalue. The device compilers read
 * this file too. */
#ifndef SPICA_BASE_SUSPECT_H
#define SPICA_BASE_SUSPECT_H

#include <stdbool.h>

/* A pivot that is below this, relative to its row, may stand for a zero eigenvalue. Such an
 * eigenvalue leaves a pivot of about eps |z|^2 relative to its row, where z is its null vector with
 * a 1 in that row. This value allows |z|^2 to be 1e12 and more. */
#define SMALL_PIVOT 1e-4

/* Whether a Cholesky pivot, l(j,j)^2, is suspect: small enough that it could stand for a zero
 * eigenvalue. `diagonal_entry` is a(j,j). `graded` is the size of the rounding errors that the
 * large rows of a graded matrix can leave in a small one; below it, a little cancellation is
 * enough. */
static inline bool pivot_is_suspect(double pivot, double diagonal_entry, double graded)
{
    return (pivot < SMALL_PIVOT * diagonal_entry) |
           ((pivot < graded) & (pivot < 0.9 * diagonal_entry));
}

/* The tests of a Cholesky pivot. It fails unless it is positive and at least `tolerance` times
 * a(j,j). `graded` is for pivot_is_suspect(). */
struct pivot_limits {
    double tolerance, graded;
};

#endif
