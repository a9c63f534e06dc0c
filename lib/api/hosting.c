/* The public entry points of spica/starpu.h, by which an application has Spica's tasks run in its
 * own StarPU context or under its own scheduling policy. */
#include "lib/api/options.h"
#include "lib/api/state.h"
#include "spica/starpu.h"

static spica_status set_context(struct settings *settings, unsigned context)
{
    settings->hosting.has_context = context != SPICA_STARPU_NO_CONTEXT;
    settings->hosting.context = context;
    return SPICA_OK;
}

spica_status spica_options_set_starpu_context(spica_options *options, unsigned context)
{
    TRY(require(options, "the set of options"));
    return set_context(&options->settings, context);
}

spica_status spica_factor_set_starpu_context(spica_factor *factor, unsigned context)
{
    TRY(require(factor, "the factor"));
    return set_context(factor_change_settings(factor), context);
}

spica_status spica_options_set_starpu_policy(spica_options *options,
                                             struct starpu_sched_policy *policy)
{
    TRY(require(options, "the set of options"));
    options->settings.hosting.policy = policy;
    return SPICA_OK;
}

spica_status spica_factor_set_starpu_policy(spica_factor *factor,
                                            struct starpu_sched_policy *policy)
{
    TRY(require(factor, "the factor"));
    factor_change_settings(factor)->hosting.policy = policy;
    return SPICA_OK;
}

const spica_task *spica_starpu_task(const struct starpu_task *task)
{
    return runtime_task(task);
}
