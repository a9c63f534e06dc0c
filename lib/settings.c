#include "lib/settings.h"

#include "base/machine.h"
#include "internal/cost.h"

int settings_threads(const struct settings *settings, double cost)
{
    if (settings->runtime == RUNTIME_INLINE ||
        (settings->runtime == RUNTIME_AUTO && cost < LEAST_PARALLEL_COST))
        return 1;
    return settings->workers == SIZE_AUTO ? machine_cores() : settings->workers;
}

int settings_workers(const struct settings *settings, double cost)
{
    return min32(settings_threads(settings, cost), runtime_worker_limit());
}

const char *settings_scheduler(const struct settings *settings)
{
    return settings->scheduler == 0 ? "lws" : runtime_scheduler(settings->scheduler - 1);
}
