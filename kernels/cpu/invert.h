/* The steps of Takahashi's recurrence for Z = A^-1, on one block column [L11; L21] of a front of
 * the Cholesky factor. With Y = L21 L11^-1:
 *
 * Z21 = -Z22 Y   and   Z11 = (L11 L11^T)^-1 - Y^T Z21.
 *
 * A front's part of Z is stored with both triangles, in strips. A strip is a tile that has some
 * rows of the front, with all its columns. `scratch` is as in kernels.h. */
#ifndef SPICA_KERNELS_CPU_INVERT_H
#define SPICA_KERNELS_CPU_INVERT_H

#include "kernels/cpu/kernels.h"

/* Sets `y` to [-L11^-T, Y^T]. The rows of `y` are those of L11, and its columns are the front's,
 * from those of L11 on. `l` is the block column's `count` tiles, the first of which begins with
 * L11. */
void invert_panel(const struct kernels *kernels, const struct tile *l, int32_t count,
                  const struct tile *y, scalar *scratch);

/* Computes the rows of Z21 that lie in `strip`, from its rows of Z22 and the `y` of invert_panel().
 * Also writes their transpose into `own`, the strip that has the rows of L11. */
void invert_below(const struct kernels *kernels, const struct tile *y, const struct tile *strip,
                  const struct tile *own, scalar *scratch);

/* Writes both triangles of Z11 into `own`, once invert_below() has put all of Z21^T there. */
void invert_diagonal(const struct kernels *kernels, const struct tile *y, const struct tile *own,
                     scalar *scratch);

/* To(i, j) = From(map[i], map[j]), for the rows i that land in the strip `from`: the reverse of an
 * extend-add. If `to` is packed, only its lower triangle is written. */
void gather_inverse(const struct tile *from, const int32_t *map, const struct tile *to);

/* Writes a packed triangle and its transpose into a strip that has all its rows. */
void unpack_symmetric(const struct tile *packed, const struct tile *to);

#endif
