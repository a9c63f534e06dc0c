/* Collects the times of tasks from profiles, by processor and task type. */
#include "lib/calibrate/samples.h"

#include "base/memory.h"
#include "base/status.h"

#include <string.h>

/* One profile gives at most about this many samples of a type, evenly spaced. Otherwise the many
 * tasks on small tiles would outweigh the few on large ones. */
enum { SAMPLES_PER_JOB = 200 };

static struct processor_samples *find_or_add(struct samples *samples,
                                             const struct processor *processor)
{
    struct processor_samples **link = &samples->first;
    while (*link && strcmp((*link)->processor.name, processor->name) != 0)
        link = &(*link)->next;
    if (!*link && (*link = allocate_zeroed(1, sizeof **link)))
        (*link)->processor = *processor;
    return *link;
}

static spica_status append(struct sample_list *list, struct sample sample)
{
    if (list->count == list->capacity) {
        const int64_t capacity = 2 * list->capacity + SAMPLES_PER_JOB;
        struct sample *grown = reallocate(list->sample, capacity, sizeof *grown);
        if (!grown)
            return SPICA_ERROR_MEMORY;
        list->sample = grown;
        list->capacity = capacity;
    }
    list->sample[list->count++] = sample;
    return SPICA_OK;
}

spica_status samples_add(struct samples *samples, const struct profile *profile,
                         const struct processor *core)
{
    int64_t all[TASK_TYPES] = {0}, seen[TASK_TYPES] = {0};
    for (int64_t t = 0; t < profile->tasks; t++)
        all[profile->record[t]->type] += profile->record[t]->kind == samples->kind;
    for (int64_t t = 0; t < profile->tasks; t++) {
        const struct task_record *record = profile->record[t];
        const struct sample sample = {record->work, record->task.end - record->task.start};
        const int64_t stride = 1 + all[record->type] / SAMPLES_PER_JOB;
        if (record->kind != samples->kind || sample.seconds <= 0 ||
            seen[record->type]++ % stride != 0)
            continue;
        struct processor_samples *own =
            find_or_add(samples, record->kind == PROCESSOR_CPU ? core : &record->device);
        TRY(own ? append(&own->task[record->type], sample) : SPICA_ERROR_MEMORY);
    }
    return SPICA_OK;
}

void samples_free(struct samples *samples)
{
    while (samples->first) {
        struct processor_samples *own = samples->first;
        samples->first = own->next;
        for (int type = 0; type < TASK_TYPES; type++)
            free(own->task[type].sample);
        free(own);
    }
}
