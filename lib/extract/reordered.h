/* L, D and P in the order in which the factor is shown. */
#ifndef SPICA_LIB_EXTRACT_REORDERED_H
#define SPICA_LIB_EXTRACT_REORDERED_H

#include "lib/factor/factor.h"

/* See spica_factor_export(). */
spica_status export_as_reported(const spica_factor *factor, spica_piece piece, int64_t *offsets,
                                int32_t *rows, double *values);

#endif
