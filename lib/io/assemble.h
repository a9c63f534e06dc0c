/* From the entries of a file to a matrix. Duplicates are summed in the order of the file. After an
 * error the result may still need to be freed. */
#ifndef SPICA_LIB_IO_ASSEMBLE_H
#define SPICA_LIB_IO_ASSEMBLE_H

#include "lib/io/entries.h"

/* May take the list's arrays for its own. If both triangles are listed they must agree to rounding
 * level: the lower is kept, and `warn`, unless it is null, is told of any difference. */
spica_status entries_to_sparse(struct entries *list, const struct lines *in, struct sparse *a);

spica_status entries_to_dense(const struct entries *list, const struct lines *in, struct dense *b);

#endif
