/* Measures and stores the performance models of this machine's processors, from which schedulers
 * predict the times of tasks (perfmodels/model.h). */
#ifndef SPICA_LIB_CALIBRATE_CALIBRATE_H
#define SPICA_LIB_CALIBRATE_CALIBRATE_H

#include "lib/settings.h"

#include <limits.h>

/* A summary of one model that a calibration has stored. */
struct stored_model {
    struct processor processor;
    bool exact;      /* whether it is for a device's kernels of the reproducible modes */
    int types;       /* the number of task types that were fitted */
    int64_t samples; /* the number of tasks that they were fitted to */
    double error;    /* each type's median relative error, averaged over the types */
    char path[PATH_MAX];
};

struct stored_models {
    int count;
    struct stored_model *model;
};

/* Does the work of spica_calibrate(). Even after a failure, `stored` lists the models that were
 * stored, and the caller must release it with stored_models_free(). */
spica_status calibrate(const struct settings *settings, struct stored_models *stored);
void stored_models_free(struct stored_models *stored);

#endif
