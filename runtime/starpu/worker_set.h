/* Those of StarPU's workers that run a job. */
#ifndef SPICA_RUNTIME_STARPU_WORKER_SET_H
#define SPICA_RUNTIME_STARPU_WORKER_SET_H

#include "runtime/job.h"
#include "runtime/starpu/workers.h"

enum { WORKER_WORDS = (STARPU_NMAXWORKERS + 31) / 32 };

struct worker_set {
    unsigned context;
    void (*do_schedule)(unsigned context); /* of its policy, or null */
    int least_priority, most_priority;
    uint32_t workers[WORKER_WORDS];                       /* a bit for each */
    uint32_t on_device[STARPU_NMAXWORKERS][WORKER_WORDS]; /* the same for each of its devices */
    uint32_t devices;                                     /* their kinds, as StarPU's mask */
    size_t device_bytes;                                  /* the memory of the smallest */
    const struct model *host;
    struct data *dirty;
};

/* Fills in the job's crew and its report, under the pool's lock. `ours` says that StarPU was
 * started for the job's request. */
spica_status worker_set_choose(struct job *job, bool ours);

#endif
