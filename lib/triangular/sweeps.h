/* The task flows of the triangular solves, on the vectors of a workspace. */
#ifndef SPICA_LIB_TRIANGULAR_SWEEPS_H
#define SPICA_LIB_TRIANGULAR_SWEEPS_H

#include "codelets/solve/tasks.h"
#include "lib/factor/factor.h"

spica_status sweep_run(const spica_factor *factor, struct workspace *work,
                       enum direction direction);

#endif
