/* Writes Matrix Market files, whose finite values read back to the same bits. */
#ifndef SPICA_LIB_IO_WRITE_H
#define SPICA_LIB_IO_WRITE_H

#include "lib/io/output.h"
#include "lib/io/sparse.h"

/* These write `a`, whose base must be 0, as "coordinate real symmetric", and `x` as "array real
 * general". They open and close `out` themselves, and fail as output.h describes. The caller
 * provides `out` so that its signal handler can find the temporary file. */
spica_status write_matrix(struct output *out, const char *path, const struct sparse *a);
spica_status write_dense(struct output *out, const char *path, const struct dense *x);

#endif
