/* The analytic prior: a performance model made from a processor's nominal rates and from a table of
 * estimates for each task type. */
#include "perfmodels/prior.h"

#include <math.h>

/* The estimates for one task type. */
struct traits {
    double efficiency; /* the share of the nominal flop rate that it reaches */
    double launches;   /* the kernel launches that every task of the type makes */
    double step;       /* seconds for each step, as `struct work` counts them */
};

static const struct traits on_core[TASK_TYPES] = {
    [TASK_INIT] = {0.1, 1, 1e-7},           [TASK_FACTORIZE] = {0.5, 1, 5e-8},
    [TASK_SOLVE] = {0.6, 1, 2e-8},          [TASK_UPDATE] = {0.85, 1, 1e-7},
    [TASK_UPDATE_BETWEEN] = {0.8, 1, 1e-6}, [TASK_SUBTREE] = {0.6, 1, 1e-6},
    [TASK_ASSEMBLE] = {0.1, 1, 5e-7},       [TASK_PIVOT] = {0.25, 1, 3e-7},
    [TASK_APPLY] = {0.5, 1, 5e-8},          [TASK_RESTORE] = {0.5, 1, 1e-7},
    [TASK_EXTEND_ADD] = {0.1, 1, 5e-7},     [TASK_PIVOTED_SUBTREE] = {0.45, 1, 3e-6},
    [TASK_SWEEP_PERMUTE] = {0.1, 1, 1e-7},  [TASK_SWEEP_SUBTREE] = {0.3, 1, 2e-7},
    [TASK_SWEEP_DIAGONAL] = {0.2, 1, 2e-8}, [TASK_SWEEP_UPDATE] = {0.4, 1, 1e-7},
    [TASK_SWEEP_BETWEEN] = {0.1, 1, 1e-7},  [TASK_INVERT] = {0.7, 1, 2e-6},
    [TASK_SWEEP_DIVIDE] = {0.1, 1, 1e-7},   [TASK_SWEEP_MOVE] = {0.1, 1, 1e-7},
    [TASK_RESIDUAL] = {0.05, 1, 1e-7},
};

/* On a device, a step that is a pair of tiles costs a launch of its own, while the fronts of a
 * subtree share their launches. */
static const struct traits on_device[TASK_TYPES] = {
    [TASK_INIT] = {0.05, 1, 6e-6},           [TASK_FACTORIZE] = {0.05, 6, 1e-6},
    [TASK_SOLVE] = {0.35, 4, 2e-7},          [TASK_UPDATE] = {0.75, 1, 4e-6},
    [TASK_UPDATE_BETWEEN] = {0.65, 2, 6e-6}, [TASK_SUBTREE] = {0.02, 60, 2e-6},
    [TASK_ASSEMBLE] = {0.05, 1, 6e-6},       [TASK_PIVOT] = {0.005, 6, 2e-5},
    [TASK_APPLY] = {0.1, 4, 5e-7},           [TASK_RESTORE] = {0.1, 2, 6e-6},
    [TASK_EXTEND_ADD] = {0.05, 1, 6e-6},     [TASK_PIVOTED_SUBTREE] = {0.005, 60, 1e-4},
    [TASK_SWEEP_PERMUTE] = {0.05, 1, 6e-6},  [TASK_SWEEP_SUBTREE] = {0.02, 60, 2e-6},
    [TASK_SWEEP_DIAGONAL] = {0.02, 2, 5e-7}, [TASK_SWEEP_UPDATE] = {0.2, 1, 4e-6},
    [TASK_SWEEP_BETWEEN] = {0.05, 1, 6e-6},  [TASK_INVERT] = {0.1, 2, 6e-6},
    [TASK_SWEEP_DIVIDE] = {0.05, 1, 6e-6},   [TASK_SWEEP_MOVE] = {0.05, 1, 6e-6},
    [TASK_RESIDUAL] = {0.05, 2, 6e-6},
};

/* The best efficiency of Spica's own device kernels, which the reproducible modes use in place of
 * the vendor's libraries. */
static const double EXACT_EFFICIENCY = 0.15;

/* The share of their efficiency that kernels written for a GPU keep on a device that is a CPU. */
static const double EMULATED_SHARE = 0.15;

/* Scatters and short columns reach this share of the memory's nominal rate. */
static const double STREAMING_EFFICIENCY = 0.6;

/* The latency of one kernel launch or, on the CPU, of one call. */
static const double LAUNCH_SECONDS[PROCESSOR_KINDS] = {
    [PROCESSOR_CPU] = 1e-6, [PROCESSOR_CUDA] = 1e-5, [PROCESSOR_OPENCL] = 2.5e-5};

/* The flops and bytes per second that are assumed of a processor that does not report its rates. */
static const double MODEST_FLOP_RATE[PROCESSOR_KINDS] = {
    [PROCESSOR_CPU] = 2e10, [PROCESSOR_CUDA] = 1e12, [PROCESSOR_OPENCL] = 2e11};
static const double MODEST_BYTE_RATE[PROCESSOR_KINDS] = {
    [PROCESSOR_CPU] = 1e10, [PROCESSOR_CUDA] = 2e11, [PROCESSOR_OPENCL] = 1e11};

static double known_or(double rate, double modest)
{
    return rate > 0 && isfinite(rate) ? rate : modest;
}

static struct traits traits_of(const struct processor *processor, bool exact, int type)
{
    if (processor->kind == PROCESSOR_CPU)
        return on_core[type];
    struct traits traits = on_device[type];
    if (exact)
        traits.efficiency = fmin(EXACT_EFFICIENCY, traits.efficiency / 2);
    if (processor->is_host)
        traits.efficiency *= EMULATED_SHARE;
    return traits;
}

void model_prior(const struct processor *processor, bool exact, struct model *model)
{
    const enum processor_kind kind = processor->kind;
    const double flop_rate = known_or(processor->flop_rate, MODEST_FLOP_RATE[kind]);
    const double byte_rate = known_or(processor->byte_rate, MODEST_BYTE_RATE[kind]);
    for (int type = 0; type < TASK_TYPES; type++) {
        const struct traits traits = traits_of(processor, exact, type);
        model->task[type] =
            (struct regression){.fixed = traits.launches * LAUNCH_SECONDS[kind],
                                .per_flop = 1 / (traits.efficiency * flop_rate),
                                .per_entry = sizeof(double) / (STREAMING_EFFICIENCY * byte_rate),
                                .per_step = traits.step};
    }
    model->calibrated = false;
}
