/* Writing Matrix Market files, whose finite values read back to the same bits. */
#ifndef SPICA_LIB_IO_WRITE_H
#define SPICA_LIB_IO_WRITE_H

#include "lib/io/output.h"
#include "lib/io/sparse.h"

/* As "coordinate real symmetric" and as "array real general". */
void print_matrix(struct output *out, const struct sparse *a);
void print_dense(struct output *out, const struct dense *x);

/* Open, print and close. */
spica_status write_matrix(const char *path, const struct sparse *a);
spica_status write_dense(const char *path, const struct dense *x);

#endif
