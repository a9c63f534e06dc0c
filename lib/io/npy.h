/* NumPy's .npy format: a signature, a Python dictionary that describes one array, and its data. */
#ifndef SPICA_LIB_IO_NPY_H
#define SPICA_LIB_IO_NPY_H

#include "lib/io/binary.h"

enum { MOST_DIMENSIONS = 3 };

struct npy {
    int dimensions;
    int64_t extent[MOST_DIMENSIONS];
    bool by_columns;
    struct numbers items; /* of a string: its characters, as unsigned integers */
    bool is_string;
};

/* Describes the array in `file`, which must have that array's length. */
spica_status npy_open(const struct lines *in, struct bytes file, struct npy *array);

/* Adds a dense vector or matrix to the list, and sets its shape. */
spica_status npy_add_dense(const struct lines *in, const struct npy *array, struct entries *list);

#endif
