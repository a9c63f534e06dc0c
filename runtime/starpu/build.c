/* What this build's StarPU offers. */
#include "runtime/starpu/build.h"

#include "base/numbers.h"
#include "cuda/cuda.h"
#include "runtime/runtime.h"
#include "runtime/starpu/inventory.h"

#include <stdio.h>

int runtime_worker_limit(void)
{
    return STARPU_MAXCPUS;
}

void runtime_version(char *text, size_t size)
{
    int major, minor, release;
    starpu_get_version(&major, &minor, &release);
    snprintf(text, size, "%d.%d.%d", major, minor, release);
}

bool runtime_supports(enum processor_kind kind)
{
    static const bool built[] = {[PROCESSOR_CPU] = true,
                                 [PROCESSOR_CUDA] = WITH_CUDA + SIMULATED,
                                 [PROCESSOR_OPENCL] = SPICA_HAVE_OPENCL};
    return built[kind];
}

int runtime_devices(enum processor_kind kind)
{
    if (kind == PROCESSOR_CUDA)
        return WITH_CUDA ? min32(cuda_count(), STARPU_MAXCUDADEVS) : 0;
    return SPICA_HAVE_OPENCL ? inventory_of_opencl().count[PROCESSOR_OPENCL] : 0;
}

bool runtime_simulates(void)
{
    return SIMULATED;
}

/* Whether a scheduling policy can run Spica's tasks. Some policies run a task on several workers at
 * once, which no codelet here allows. heteroprio aborts unless the application has configured it,
 * and modular-gemm gives a device only the tasks of StarPU's own examples. */
static bool is_usable(const char *name)
{
    return name && !strstr(name, "peager") && !strstr(name, "pheft") && !strstr(name, "prandom") &&
           strcmp(name, "heteroprio") != 0 && strcmp(name, "modular-gemm") != 0;
}

const char *runtime_scheduler(int index)
{
    for (struct starpu_sched_policy **policy = starpu_sched_get_predefined_policies(); *policy;
         policy++)
        if (is_usable((*policy)->policy_name) && index-- == 0)
            return (*policy)->policy_name;
    return NULL;
}
