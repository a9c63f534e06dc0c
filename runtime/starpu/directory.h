/* The directory that StarPU gets as STARPU_PERF_MODEL_DIR. StarPU aborts on one that it cannot
 * write or that holds a damaged file, so it gets a new one, which lasts only while it starts. */
#ifndef SPICA_RUNTIME_STARPU_DIRECTORY_H
#define SPICA_RUNTIME_STARPU_DIRECTORY_H

#include "spica/spica.h"

struct directory {
    char path[128]; /* StarPU's own buffers hold paths of 256 bytes */
};

/* Makes an empty temporary directory. On success directory_remove() must follow, which removes it
 * with all that it holds. */
spica_status directory_make(struct directory *directory);
void directory_remove(const struct directory *directory);

#endif
