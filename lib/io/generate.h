/* Model problems. */
#ifndef SPICA_LIB_IO_GENERATE_H
#define SPICA_LIB_IO_GENERATE_H

#include "lib/io/sparse.h"

/* Builds lap2d, lap3d, solid, trefethen, helmholtz or control. `size` is the side of the grid, or
 * the order of Trefethen's matrix. On failure `a` is empty. */
spica_status generate(const char *kind, int64_t size, struct sparse *a);

struct model_description {
    const char *kind;
    const char *help;
};

/* The model number `index`, from 0, or null past the last. */
const struct model_description *describe_model(int index);

#endif
