/* Exports L, D or P in the order that is reported to the caller, which may differ from the order of
 * elimination; see lib/factor/reported_order.h. */
#ifndef SPICA_LIB_EXTRACT_REORDERED_H
#define SPICA_LIB_EXTRACT_REORDERED_H

#include "lib/factor/factor.h"

/* Does the work of spica_factor_export(), with the arguments and requirements of export_piece(). If
 * the two orders differ, it makes a temporary copy of the piece, even when only the offsets are
 * asked for. After a failure the arrays are undefined. */
spica_status export_as_reported(const spica_factor *factor, spica_piece piece, int64_t *offsets,
                                int32_t *rows, double *values);

#endif
