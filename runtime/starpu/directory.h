/* The directory that StarPU gets as STARPU_PERF_MODEL_DIR. StarPU aborts on one that it cannot
 * write or that holds a damaged file, so it gets a new one, which lasts only while it starts.
 *
 * There StarPU keeps its measurements of the buses to devices, which take seconds. Spica keeps them
 * between runs in one stored file with a checksum. */
#ifndef SPICA_RUNTIME_STARPU_DIRECTORY_H
#define SPICA_RUNTIME_STARPU_DIRECTORY_H

#include "spica/spica.h"

#include <stdbool.h>

struct directory {
    char path[128];    /* StarPU's own buffers hold paths of 256 bytes */
    uint64_t checksum; /* of the stored measurements that it started with, or 0 */
};

/* Makes a temporary directory, with the stored measurements if there are any. On success
 * directory_remove() must follow. */
spica_status directory_make(struct directory *directory);

/* Removes the directory. With `keep`, it first stores the measurements if they are new. */
void directory_remove(const struct directory *directory, bool keep);

#endif
