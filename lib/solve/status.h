/* The status and the message that a solve ends with. */
#ifndef SPICA_LIB_SOLVE_STATUS_H
#define SPICA_LIB_SOLVE_STATUS_H

#include "lib/factor/factor.h"

/* Fails unless the normwise backward error is within `accuracy`, or was not computed. */
spica_status judge_backward_error(const spica_factor *factor, const struct solve_report *report);

/* That and all other tests of a solution. */
spica_status judge_solution(const spica_factor *factor, const struct solve_report *report);

#endif
