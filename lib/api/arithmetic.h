/* The floating-point environment of the entry points. They compute in the default one, whatever
 * rounding, traps or flushing to zero the caller has set. */
#ifndef SPICA_LIB_API_ARITHMETIC_H
#define SPICA_LIB_API_ARITHMETIC_H

#include "spica/spica.h"

#include <fenv.h>

/* Gives this thread the default environment, and returns the caller's. */
static inline fenv_t enter_default_arithmetic(void)
{
    fenv_t callers;
    fegetenv(&callers);
    fesetenv(FE_DFL_ENV);
    return callers;
}

/* Restores the caller's environment and returns `status`, so that it can wrap a call. */
static inline spica_status leave_default_arithmetic(const fenv_t *callers, spica_status status)
{
    fesetenv(callers);
    return status;
}

#endif
