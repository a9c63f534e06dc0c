/* Loads the values of A into an array with one item for each slot (stored entry) of its pattern. */
#ifndef SPICA_LIB_MATRIX_VALUES_H
#define SPICA_LIB_MATRIX_VALUES_H

#include "lib/matrix/pattern.h"

/* Overwrites the pattern_slots() items of `values` with the entries of `a`, on at most `threads`
 * threads. Duplicates are summed, and a slot with no entry gets 0. If `a` is SPICA_BOTH, its lower
 * triangle is kept. `a` must have passed view_check() with its values.
 *
 * A different n, or an entry outside the pattern, gives SPICA_ERROR_PATTERN. A bad index, a value
 * or sum that is not finite, or triangles that differ give SPICA_ERROR_INPUT. After a failure the
 * contents of `values` are undefined. */
spica_status values_load(const struct pattern *pattern, const spica_matrix *a, int threads,
                         double *values);

#endif
