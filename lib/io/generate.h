/* Generates symmetric model problems of any size, for tests and benchmarks. */
#ifndef SPICA_LIB_IO_GENERATE_H
#define SPICA_LIB_IO_GENERATE_H

#include "lib/io/sparse.h"

/* Builds the model named `kind`: lap2d, lap3d, solid, trefethen, helmholtz or control. `size` is
 * the side of the grid, or the order of Trefethen's matrix. The caller releases `a` with
 * sparse_free(). On failure `a` is empty. */
spica_status generate(const char *kind, int64_t size, struct sparse *a);

struct model_description {
    const char *kind;
    const char *help;
};

/* The static description of model `index`, counted from 0, or null if there is no such model. */
const struct model_description *describe_model(int index);

#endif
