/* The entries of A, in the form in which they are assembled into fronts. */
#ifndef SPICA_BASE_FRONT_ENTRIES_H
#define SPICA_BASE_FRONT_ENTRIES_H

#include "base/scalar.h"

#include <stdint.h>

/* The lower triangle of A in elimination order, in compressed columns. Column k has the entries
 * from start[k] to start[k + 1] - 1, by ascending row and so with the diagonal first. */
struct front_entries {
    const int64_t *start;
    const int32_t *row; /* local indices, in the front that has the column as one of its own */
    const scalar *value;
};

#endif
