/* Writes L, D or P as a sparse matrix, in the order of elimination. reordered.h builds on this to
 * give the order that the caller sees. */
#ifndef SPICA_LIB_EXTRACT_EXPORT_H
#define SPICA_LIB_EXTRACT_EXPORT_H

#include "lib/storage/layout.h"

/* Writes a piece to the caller's arrays in compressed columns with ascending rows, counted from the
 * pattern's base. With null `rows` and `values` it writes only the n + 1 offsets, which say how
 * much room those need. The layout must be on one rank, and have no Schur complement. After a
 * failure the arrays are undefined. */
spica_status export_piece(const struct layout *layout, spica_piece piece, int64_t *offsets,
                          int32_t *rows, double *values);

#endif
