/* The times of tasks, sorted by processor and type. */
#ifndef SPICA_LIB_CALIBRATE_SAMPLES_H
#define SPICA_LIB_CALIBRATE_SAMPLES_H

#include "perfmodels/fit.h"
#include "runtime/profile.h"

struct sample_list {
    int64_t count, capacity;
    struct sample *sample;
};

/* Processors of one name share these. */
struct processor_samples {
    struct processor processor;
    struct sample_list task[TASK_TYPES];
    struct processor_samples *next;
};

/* All of one kind of processor. */
struct samples {
    enum processor_kind kind;
    struct processor_samples *first;
};

/* Adds the tasks that ran on that kind. `core` is what those on the CPU ran on. */
spica_status samples_add(struct samples *samples, const struct profile *profile,
                         const struct processor *core);
void samples_free(struct samples *samples);

#endif
