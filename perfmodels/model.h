/* Performance models: the predicted time of a task on a processor, for the schedulers that place
 * tasks by it. The time is linear in the measures of `struct work`. */
#ifndef SPICA_PERFMODELS_MODEL_H
#define SPICA_PERFMODELS_MODEL_H

#include "base/work.h"

/* The coefficients for one task type, in seconds. */
struct regression {
    double fixed, per_flop, per_entry, per_step;
};

/* The model of one processor. */
struct model {
    struct regression task[TASK_TYPES];
    bool calibrated; /* whether any of the regressions was measured */
};

/* The predicted time of one task. */
static inline double model_seconds(const struct model *model, enum task_type type, struct work work)
{
    const struct regression *r = &model->task[type];
    return r->fixed + r->per_flop * work.flops + r->per_entry * work.entries +
           r->per_step * work.steps;
}

/* Describes one core of this machine when it runs the named kernel set, such as "avx2". */
struct processor host_processor(const char *kernels);

/* Sets `model` to the stored calibration of a processor, and to the analytic prior (prior.h) for
 * the task types that the calibration lacks. `exact` asks for the model of the kernels that a
 * device runs in the reproducible modes. It cannot fail: a damaged file counts as absent. */
void model_load(const struct processor *processor, bool exact, struct model *model);

#endif
