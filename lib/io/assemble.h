/* Turns the entries of a file into a matrix. Duplicates are summed in the order of the file, and a
 * sum that overflows is an error. `in` serves only for messages. The result must start empty, and
 * the caller frees it even after a failure. */
#ifndef SPICA_LIB_IO_ASSEMBLE_H
#define SPICA_LIB_IO_ASSEMBLE_H

#include "lib/io/entries.h"

/* Makes the lower triangle of a symmetric matrix. It may take over the list's arrays, so the list
 * is then fit only for entries_free(). If both triangles are listed they must agree to rounding
 * level: the lower is kept, and any difference gives a warning through list->warn. */
spica_status entries_to_sparse(struct entries *list, const struct lines *in, struct sparse *a);

/* Makes right-hand sides with list->length rows. A single row of that length becomes one column. */
spica_status entries_to_dense(const struct entries *list, const struct lines *in, struct dense *b);

#endif
