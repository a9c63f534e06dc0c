/* Computes the budget of a device's memory, and imposes it through StarPU's own accounts. */
#include "runtime/starpu/budget.h"

#include "runtime/starpu/allocator.h"

#include <math.h>

/* The rest of the free memory is for the libraries, and for the driver's rounding. */
static const double USABLE = 0.9;

double budget_of(struct device_memory memory)
{
    const double most = memory.limit_is_own ? memory.limit : memory.limit / memory.sharers;
    return fmax(memory.held, fmin(most, memory.held + USABLE * memory.spare / memory.sharers));
}

struct device_memory budget_read(unsigned node, size_t withheld)
{
    const starpu_ssize_t limit = starpu_memory_get_total(node);
    if (limit <= 0)
        return (struct device_memory){.limit = INFINITY, .spare = INFINITY, .sharers = 1};
    const starpu_ssize_t used = limit - starpu_memory_get_available(node);
    return (struct device_memory){.limit = (double)limit,
                                  .held = (double)used - (double)withheld,
                                  .spare = INFINITY,
                                  .sharers = 1};
}

void budget_impose(unsigned node, double budget, size_t *withheld)
{
    const size_t rest = (size_t)fmax(0, (double)starpu_memory_get_total(node) - budget);
    if (rest > *withheld)
        starpu_memory_allocate(node, rest - *withheld, STARPU_MEMORY_OVERFLOW);
    else
        starpu_memory_deallocate(node, *withheld - rest);
    *withheld = rest;
    allocator_set_budget(node, (size_t)fmin(budget, 0x1p62));
}
