/* Those of StarPU's workers that run a job. */
#ifndef SPICA_RUNTIME_STARPU_WORKER_SET_H
#define SPICA_RUNTIME_STARPU_WORKER_SET_H

#include "runtime/job.h"
#include "runtime/starpu/workers.h"

enum { WORKER_WORDS = (STARPU_NMAXWORKERS + 31) / 32 };

struct worker_set {
    unsigned context;                                     /* StarPU's scheduling context */
    void (*do_schedule)(unsigned context);                /* of its policy, or null */
    int least_priority, most_priority;                    /* that the context accepts */
    uint32_t workers[WORKER_WORDS];                       /* a bit for each worker id */
    uint32_t on_device[STARPU_NMAXWORKERS][WORKER_WORDS]; /* the same for each of its devices */
    uint32_t devices;         /* the kinds of device, as a mask for starpu_task.where */
    size_t device_bytes;      /* the least usable memory of any device worker */
    const struct model *host; /* the performance model of a CPU worker */
    struct data *dirty;       /* see dirty.h */
    bool keeps_resident;      /* see job_keep_resident() */
    bool is_ours;             /* Spica, and not the application, has started StarPU */
};

/* Fills in the job's worker set and its report, and opens its devices. The caller holds the pool's
 * lock. `ours` says that Spica, and not the application, started StarPU, and `alone` that no other
 * job runs. It fails if a device that the request insists on is missing or unusable. */
spica_status worker_set_choose(struct job *job, bool ours, bool alone);

#endif
