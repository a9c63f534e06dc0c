/* The time that a task takes on a processor, for the schedulers that place tasks by it. */
#ifndef SPICA_PERFMODELS_MODEL_H
#define SPICA_PERFMODELS_MODEL_H

#include "base/work.h"

/* In seconds. */
struct regression {
    double fixed, per_flop, per_entry, per_step;
};

struct model {
    struct regression task[TASK_TYPES];
    bool calibrated; /* whether any of them was measured */
};

static inline double model_seconds(const struct model *model, enum task_type type, struct work work)
{
    const struct regression *r = &model->task[type];
    return r->fixed + r->per_flop * work.flops + r->per_entry * work.entries +
           r->per_step * work.steps;
}

/* One core of this machine, with the named set of kernels. */
struct processor host_processor(const char *kernels);

/* The stored calibration of a processor, and an analytic prior for what that lacks. `exact` asks
 * for a device's model in the reproducible modes. A damaged file counts as absent. */
void model_load(const struct processor *processor, bool exact, struct model *model);

#endif
