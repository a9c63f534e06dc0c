#ifndef SPICA_LIB_EXTRACT_EXPORT_H
#define SPICA_LIB_EXTRACT_EXPORT_H

#include "lib/storage/layout.h"

/* See spica_factor_export(). The layout is on one rank, and has no Schur complement. */
spica_status export_piece(const struct layout *layout, spica_piece piece, int64_t *offsets,
                          int32_t *rows, double *values);

#endif
