/* Keeping StarPU from measuring the buses in a process that uses CUDA: it resets each device
 * afterwards, which would destroy all that the application has there. */
#ifndef SPICA_RUNTIME_STARPU_BUSES_H
#define SPICA_RUNTIME_STARPU_BUSES_H

#include "runtime/starpu/directory.h"

/* Whether this process has a context on any CUDA device. It does not load or start the driver. */
bool cuda_is_in_use(void);

/* Has StarPU's own `program` bring the directory's measurements up to date, in a process of its
 * own. Fails if it cannot, unless the directory has stored ones. */
spica_status measure_apart(const char *program, const struct directory *directory);

#endif
