/* A device that computes nothing. It counts and prices the launches and library calls that a task
 * makes, so that a simulation follows the code. It has the libraries of the CUDA driver. */
#ifndef SPICA_PERFMODELS_DRY_H
#define SPICA_PERFMODELS_DRY_H

#include "kernels/device/driver.h"
#include "perfmodels/model.h"

/* Use `device` as any other. No memory that is bound to it is touched, but for what the host reads
 * to size the launches. There is nothing to close. */
struct dry_device {
    struct device device; /* must come first */
    const struct model *library, *own;
    struct findings answers[DEVICE_ANSWERS];

    /* Of the calls so far. */
    double seconds, flops;
    bool walks_tree; /* some kernel's work depends on the tree or the pivots, and is not in these */
};

/* Opens a device for one task. A call of gemm or syrk, trsm and potrf takes the time of a task
 * `update`, `solve` and `factorize` in the model `library`. Our own kernels take that of `update`
 * in `own`, but no group of theirs is faster than `factorize` there, which is a single group. */
void dry_open(struct dry_device *dry, const struct model *library, const struct model *own);

/* The time of the task, once it has made its calls. If some kernel walks the tree, that is charged
 * by the task's row in `own`, for the task's entries and steps and all flops not yet counted. */
double dry_seconds(const struct dry_device *dry, enum task_type type, struct work work);

#endif
