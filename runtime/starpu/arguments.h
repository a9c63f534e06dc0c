/* A task as StarPU holds it. */
#ifndef SPICA_RUNTIME_STARPU_ARGUMENTS_H
#define SPICA_RUNTIME_STARPU_ARGUMENTS_H

#include "runtime/starpu/worker_set.h"

/* The bindings, if any, the codelet's own arguments and the places follow the buffers in the same
 * block. */
struct task_arguments {
    struct task_descriptor descriptor;
    spica_task description;
    void *arguments;
    struct binding *binding;      /* one for each buffer, if the task may run on a device */
    const int32_t *failed_column; /* where that device will tell of it, or null */
    int32_t *handle_index;        /* of each buffer among the task's handles, which are distinct */
    int32_t buffers;
    struct tile buffer[];
};

/* StarPU's own record of a type of task, whose argument is a parcel. */
struct starpu_codelet *codelet_of_type(enum task_type type);

#endif
