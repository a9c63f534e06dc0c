/* The steps of Takahashi's recurrence for Z = A^-1, on one block column [L11; L21] of a front.
 * With Y = L21 L11^-1:   Z21 = -Z22 Y   and   Z11 = (L11 L11^T)^-1 - Y^T Z21.
 *
 * A strip of Z is some rows of the front, with all its columns. */
#ifndef SPICA_KERNELS_CPU_INVERT_H
#define SPICA_KERNELS_CPU_INVERT_H

#include "kernels/cpu/kernels.h"

/* Sets `y`, which has the block column's rows and the front's columns from there on, to
 * [-L11^-T Y^T]. `l` is its `count` tiles, the first of which begins with L11. */
void invert_panel(const struct kernels *kernels, const struct tile *l, int32_t count,
                  const struct tile *y, scalar *scratch);

/* Writes a strip's rows of Z21, and their transpose into the block column's `own` strip. */
void invert_below(const struct kernels *kernels, const struct tile *y, const struct tile *strip,
                  const struct tile *own, scalar *scratch);

/* Writes Z11, once the rest of the strip is there. */
void invert_diagonal(const struct kernels *kernels, const struct tile *y, const struct tile *own,
                     scalar *scratch);

/* To(i, j) = From(map[i], map[j]), for the rows i that land in the strip `from`. A packed tile gets
 * its triangle. */
void gather_inverse(const struct tile *from, const int32_t *map, const struct tile *to);

/* Writes a packed triangle and its transpose into a strip that has all its rows. */
void unpack_symmetric(const struct tile *packed, const struct tile *to);

#endif
