/* A record of where and when a job's tasks ran. */
#ifndef SPICA_RUNTIME_PROFILE_H
#define SPICA_RUNTIME_PROFILE_H

#include "base/work.h"
#include "spica/spica.h"

/* How a task shares something with the tasks next to it that share it in the same way. */
enum sharing { SHARING_NONE, SHARING_FREELY, SHARING_IN_TURN, SHARING_AFTER_EVENT };

/* A piece of data that tasks write, or an event, by a number of its own. */
struct touch {
    uintptr_t data;
    enum sharing sharing;
};

struct task_record {
    spica_task task;
    enum task_type type;
    enum processor_kind kind;
    struct work work;
    struct processor device; /* that it really ran on, if any */
    double submitted;
    int32_t touches;
    struct touch touch[];
};

/* It starts as all zeros. */
struct profile {
    int64_t tasks, capacity;
    struct task_record **record; /* in the order of submission */
    double moved_bytes;          /* between the host and devices, and among devices */
    double submit_seconds;       /* the submitting thread's processor time, without any tasks */
};

/* Appends a record of zeros, with room for some touches, which will not move. Null if memory is
 * short. */
struct task_record *profile_add(struct profile *profile, int32_t touches);

/* Frees what it holds, and leaves it empty. */
void profile_clear(struct profile *profile);

#endif
