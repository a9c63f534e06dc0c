/* The command under a cap on address space. Runtimes and drivers abort when they cannot map memory,
 * and the solver can only estimate what they will take, so an abort then gives EXIT_RESOURCES. */
#ifndef SPICA_CLI_CAP_H
#define SPICA_CLI_CAP_H

#include "spica/spica.h"

/* Under a cap, keeps libraries from mapping what will not be used. `options` may be null. Call it
 * before any thread starts. */
void spare_address_space(const spica_options *options);

#endif
