#ifndef SPICA_LIB_STORAGE_DIGEST_H
#define SPICA_LIB_STORAGE_DIGEST_H

#include "lib/storage/layout.h"

/* A hash of the bits of L, D and the order of elimination. Collective on a cluster. */
spica_status layout_digest(const struct layout *layout, uint64_t *digest);

#endif
