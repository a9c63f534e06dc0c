/* A record of where and when a job's tasks ran. */
#ifndef SPICA_RUNTIME_PROFILE_H
#define SPICA_RUNTIME_PROFILE_H

#include "base/work.h"
#include "spica/spica.h"

/* How a task shares data with the neighbouring tasks of the flow that use it in the same way: not
 * at all (a writer), freely (readers, or the tasks of one event), or in turn (commuting updates).
 * SHARING_AFTER_EVENT marks the tasks that the driver submitted in response to an event. */
enum sharing { SHARING_NONE, SHARING_FREELY, SHARING_IN_TURN, SHARING_AFTER_EVENT };

/* A task's use of some non-constant data, identified by its address, or of an event, identified by
 * its number. */
struct touch {
    uintptr_t data;
    enum sharing sharing;
};

struct task_record {
    spica_task task;
    enum task_type type;
    enum processor_kind kind; /* of the worker that ran it */
    struct work work;
    struct processor device; /* that it really ran on, if any */
    double submitted;        /* seconds since the job's start */
    int32_t touches;
    struct touch touch[];
};

/* The records of one job. An empty profile is all zeros. */
struct profile {
    int64_t tasks, capacity;
    struct task_record **record; /* in the order of submission */
    double submit_seconds;       /* the submitting thread's processor time, without any tasks */
};

/* Appends a zeroed record with room for `touches` touches. The profile owns the record, which never
 * moves. Returns null if memory is short. */
struct task_record *profile_add(struct profile *profile, int32_t touches);

/* Frees the records, and leaves the profile empty. */
void profile_clear(struct profile *profile);

#endif
