/* The command under a cap on address space. Runtimes and drivers abort when they cannot map memory,
 * and the solver can only estimate what they will take, so an abort then gives EXIT_RESOURCES. */
#ifndef SPICA_TOOLS_CAP_H
#define SPICA_TOOLS_CAP_H

#include "spica/spica.h"

/* Under a cap, hides the OpenCL drivers unless `options` asks for a device. Call it before any
 * thread starts. */
void hide_unused_drivers(const spica_options *options);

#endif
