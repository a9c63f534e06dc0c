/* The measured times of tasks, grouped by processor and task type, for fitting performance
 * models. */
#ifndef SPICA_LIB_CALIBRATE_SAMPLES_H
#define SPICA_LIB_CALIBRATE_SAMPLES_H

#include "perfmodels/fit.h"
#include "runtime/profile.h"

struct sample_list {
    int64_t count, capacity;
    struct sample *sample;
};

/* The samples of all processors that have one name, such as identical GPUs. */
struct processor_samples {
    struct processor processor;
    struct sample_list task[TASK_TYPES];
    struct processor_samples *next;
};

/* The samples of one kind of processor, as a linked list. Set `kind`, and leave `first` null. */
struct samples {
    enum processor_kind kind;
    struct processor_samples *first;
};

/* Adds samples from those tasks of a profile that ran on processors of samples->kind. Tasks on the
 * CPU are filed under `core`. If memory runs out, the samples added so far stay. */
spica_status samples_add(struct samples *samples, const struct profile *profile,
                         const struct processor *core);

/* Frees all samples, and leaves the list empty. */
void samples_free(struct samples *samples);

#endif
