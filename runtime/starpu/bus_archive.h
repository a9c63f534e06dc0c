/* Keeps StarPU's measurements of the buses between runs, in one file of the store (base/store.h)
 * with a checksum. `key` identifies the hardware and the StarPU that they hold for. */
#ifndef SPICA_RUNTIME_STARPU_BUS_ARCHIVE_H
#define SPICA_RUNTIME_STARPU_BUS_ARCHIVE_H

#include "runtime/starpu/directory.h"

#include <stdbool.h>

/* Unpacks the stored files into the directory. Returns false if they are absent or damaged. */
bool bus_archive_restore(const struct directory *directory, uint64_t key);

/* Stores the directory's files. A failure is ignored, since it costs only the time to measure
 * again. */
void bus_archive_save(const struct directory *directory, uint64_t key);

#endif
