/* Includes StarPU, and gives its build options as constants: SINCE_1_4 for its version, SIMULATED
 * if it runs on SimGrid, RUNTIME_KNOWS_CUDA if it has CUDA, and WITH_CUDA if Spica is built to use
 * that too. */
#ifndef SPICA_RUNTIME_STARPU_BUILD_H
#define SPICA_RUNTIME_STARPU_BUILD_H

#include "config.h"

#include <starpu.h>

#define SINCE_1_4 (STARPU_MAJOR_VERSION > 1 || STARPU_MINOR_VERSION > 3)

#ifdef STARPU_SIMGRID
enum { SIMULATED = 1 };
#else
enum { SIMULATED = 0 };
#endif

#ifdef STARPU_USE_CUDA
enum { RUNTIME_KNOWS_CUDA = 1 };
#else
enum { RUNTIME_KNOWS_CUDA = 0 };
#endif

/* The tests define STARPU_USE_CUDA themselves, to compile the glue where StarPU has no CUDA. */
#if defined(STARPU_USE_CUDA) && (SPICA_HAVE_CUDA || defined(SPICA_CHECK_CUDA_GLUE))
#define WITH_CUDA 1
#else
#define WITH_CUDA 0
#endif

#endif
