/* StarPU's directory. It aborts on one that it cannot write or that holds a damaged file, so it
 * gets a new one, for the time it takes to start.
 *
 * There it keeps its measurements of the buses to devices, which take seconds. We keep them between
 * runs in one stored file with a checksum. */
#ifndef SPICA_RUNTIME_STARPU_DIRECTORY_H
#define SPICA_RUNTIME_STARPU_DIRECTORY_H

#include "spica/spica.h"

#include <stdbool.h>

struct directory {
    char path[128]; /* StarPU's own buffers hold paths of 256 bytes */
    uint64_t checksum;
};

/* Makes it, with the stored measurements if there are any. */
spica_status directory_make(struct directory *directory);

/* Removes it. With `keep`, it first stores the measurements if they are new. */
void directory_remove(const struct directory *directory, bool keep);

#endif
