/* Keeping StarPU from measuring the buses in a process that uses CUDA: it resets each device
 * afterwards, which would destroy all that the application has there. */
#ifndef SPICA_RUNTIME_STARPU_BUSES_H
#define SPICA_RUNTIME_STARPU_BUSES_H

#include "runtime/starpu/directory.h"

/* Whether this process has a context on any CUDA device. It does not load or start the driver. */
bool cuda_is_in_use(void);

/* Runs `program`, one of StarPU's own tools, in a child process, to bring the directory's bus
 * measurements up to date. If the program fails, so does this, unless the directory already has
 * stored measurements. */
spica_status measure_buses_in_child(const char *program, const struct directory *directory);

#endif
