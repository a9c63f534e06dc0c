/* What the graph of a profile's tasks says of where the time went. */
#ifndef SPICA_RUNTIME_GRAPH_H
#define SPICA_RUNTIME_GRAPH_H

#include "runtime/profile.h"

/* In seconds, the first two summed over the workers. */
struct breakdown {
    double tasks;
    double runtime; /* in which a worker's next task was ready, but had not started */

    /* The time on as many workers as could be used, if each task took what it did, and commuting
     * tasks took turns as they became ready. */
    double critical_path;
};

spica_status profile_breakdown(const struct profile *profile, struct breakdown *breakdown);

#endif
