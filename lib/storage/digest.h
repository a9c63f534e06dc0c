/* A fingerprint of a factor, for tests of reproducibility. */
#ifndef SPICA_LIB_STORAGE_DIGEST_H
#define SPICA_LIB_STORAGE_DIGEST_H

#include "lib/storage/layout.h"

/* Sets `*digest` to a hash of the bits of L, D and the elimination order. It depends on how the
 * factor is cut into tiles, but not on which ranks hold them. On a cluster the call is collective,
 * and all ranks get the same digest. A failure leaves `*digest` untouched. */
spica_status layout_digest(const struct layout *layout, uint64_t *digest);

#endif
