/* The storage of a profile's task records. */
#include "runtime/profile.h"

#include "base/memory.h"

struct task_record *profile_add(struct profile *profile, int32_t touches)
{
    if (profile->tasks == profile->capacity) {
        const int64_t capacity = 2 * profile->capacity + 64;
        struct task_record **grown =
            reallocate(profile->record, capacity, sizeof(struct task_record *));
        if (!grown)
            return NULL;
        profile->record = grown;
        profile->capacity = capacity;
    }
    struct task_record *record =
        allocate_zeroed(1, sizeof *record + touches * sizeof(struct touch));
    if (record)
        profile->record[profile->tasks++] = record;
    return record;
}

void profile_clear(struct profile *profile)
{
    for (int64_t t = 0; t < profile->tasks; t++)
        free(profile->record[t]);
    free(profile->record);
    *profile = (struct profile){0};
}
