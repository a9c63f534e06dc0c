/* Reads NumPy's .npy format: a signature, a Python dictionary that describes one array, and the
 * array's data. */
#ifndef SPICA_LIB_IO_NPY_H
#define SPICA_LIB_IO_NPY_H

#include "lib/io/binary.h"

enum { MOST_DIMENSIONS = 3 };

struct npy {
    int dimensions;
    int64_t extent[MOST_DIMENSIONS];
    bool by_columns;
    struct numbers items; /* for a string, its characters as unsigned integers */
    bool is_string;
};

/* Parses the header, and fills in `array`, whose items point into `file`. Fails if the type is not
 * integer, Boolean, float32, float64 or a single string, or if the data does not end with
 * `file`. */
spica_status npy_open(const struct lines *in, struct bytes file, struct npy *array);

/* Sets the list's shape from a dense array, and adds its entries. A matrix must have two
 * dimensions, and right-hand sides one or two. */
spica_status npy_add_dense(const struct lines *in, const struct npy *array, struct entries *list);

#endif
