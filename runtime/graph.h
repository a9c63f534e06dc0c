/* Splits the time of a profiled job into tasks, runtime overhead and the critical path. */
#ifndef SPICA_RUNTIME_GRAPH_H
#define SPICA_RUNTIME_GRAPH_H

#include "runtime/profile.h"

/* In seconds, the first two summed over the workers. */
struct breakdown {
    double tasks;   /* spent in tasks */
    double runtime; /* in which a worker's next task was ready, but had not started */

    /* The time on as many workers as could be used, if each task took what it did, and commuting
     * tasks took turns as they became ready. */
    double critical_path;
};

/* Computes the breakdown of a finished job. It fails only if memory is short. */
spica_status profile_breakdown(const struct profile *profile, struct breakdown *breakdown);

#endif
