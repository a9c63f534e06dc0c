/* The status and the message that a solve ends with. */
#ifndef SPICA_LIB_SOLVE_STATUS_H
#define SPICA_LIB_SOLVE_STATUS_H

#include "lib/factor/factor.h"

/* Fails with SPICA_ERROR_ACCURACY if the normwise backward error is above the option `accuracy`, or
 * with SPICA_ERROR_OVERFLOW if it is infinite. An error that was not computed passes. */
spica_status judge_backward_error(const spica_factor *factor, const struct solve_report *report);

/* The status of spica_solve(). Besides that test, it fails if b is inconsistent, or if the rowwise
 * error or the residual is too large. Otherwise it warns if A is singular or ill-conditioned. */
spica_status judge_solution(const spica_factor *factor, const struct solve_report *report);

#endif
