/* How much of a device's memory StarPU may take. StarPU fixes its own limit when it starts, at 90%
 * of the device whoever else uses it, and retries for ever when an allocation within that fails. */
#ifndef SPICA_RUNTIME_STARPU_BUDGET_H
#define SPICA_RUNTIME_STARPU_BUDGET_H

#include <stdbool.h>
#include <stddef.h>

/* The state of a device's memory, in bytes. */
struct device_memory {
    double limit;       /* StarPU's own */
    bool limit_is_own;  /* it was set for this process, and is not for all that share the device */
    double held, spare; /* what StarPU has taken, and what is free; infinite if that is unknown */
    int sharers;        /* the ranks that use the device, this one included */
};

/* The budget: what StarPU holds, and this rank's share of most of what is free, within its share of
 * the limit. Together, the budgets that the sharers find at one time fit the device. */
double budget_of(struct device_memory memory);

/* The present state of a memory node of which `withheld` bytes are withheld. `spare` is left
 * infinite, and `sharers` 1. */
struct device_memory budget_read(unsigned node, size_t withheld);

/* Makes StarPU keep to a budget, by withholding the rest of its limit as if that were in use.
 * `*withheld` starts as 0 with each StarPU, and is updated. */
void budget_impose(unsigned node, double budget, size_t *withheld);

#endif
