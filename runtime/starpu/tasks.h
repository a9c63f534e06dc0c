/* Handing a task to StarPU. */
#ifndef SPICA_RUNTIME_STARPU_TASKS_H
#define SPICA_RUNTIME_STARPU_TASKS_H

#include "runtime/job.h"

/* Submits the job's draft. */
void pool_submit(struct job *job, const void *arguments);

#endif
