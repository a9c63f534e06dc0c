/* Running under a cap on address space (ulimit -v). Runtimes and drivers abort when they cannot map
 * memory, and the solver can only estimate what they will take. So under a cap, cap.c turns an
 * abort into a message and the exit status EXIT_RESOURCES. */
#ifndef SPICA_CLI_CAP_H
#define SPICA_CLI_CAP_H

#include "spica/spica.h"

/* Under a cap, sets environment variables that keep libraries from mapping memory that will not be
 * used. `options` may be null. Call it before any thread starts. */
void spare_address_space(const spica_options *options);

#endif
