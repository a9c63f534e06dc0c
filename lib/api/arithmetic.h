/* Entry points work in the default floating-point environment, whatever rounding, traps or flushing
 * the caller has set. */
#ifndef SPICA_LIB_API_ARITHMETIC_H
#define SPICA_LIB_API_ARITHMETIC_H

#include "spica/spica.h"

#include <fenv.h>

static inline fenv_t enter_default_arithmetic(void)
{
    fenv_t callers;
    fegetenv(&callers);
    fesetenv(FE_DFL_ENV);
    return callers;
}

static inline spica_status leave_default_arithmetic(const fenv_t *callers, spica_status status)
{
    fesetenv(callers);
    return status;
}

#endif
