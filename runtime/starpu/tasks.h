/* Handing a task to the pool, which is the process's one instance of StarPU. */
#ifndef SPICA_RUNTIME_STARPU_TASKS_H
#define SPICA_RUNTIME_STARPU_TASKS_H

#include "runtime/job.h"

/* Submits the task in the job's builder, with a copy of its arguments. A failure marks the job. */
void pool_submit(struct job *job, const void *arguments);

#endif
