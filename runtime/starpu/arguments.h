/* The argument block that goes with each StarPU task, and the codelets that take it. */
#ifndef SPICA_RUNTIME_STARPU_ARGUMENTS_H
#define SPICA_RUNTIME_STARPU_ARGUMENTS_H

#include "runtime/starpu/worker_set.h"

/* A StarPU task's cl_arg, which StarPU frees. The bindings, if any, the codelet's own arguments and
 * the handle indices follow the buffers in the same block. */
struct task_arguments {
    struct task_descriptor descriptor;
    spica_task description; /* what runtime_task() returns */
    void *arguments;
    struct binding *binding;         /* one for each buffer, if the task may run on a device */
    const struct findings *findings; /* from device_findings(), or null */
    int32_t *handle_index; /* of each buffer among the task's handles, which are distinct */
    struct {
        double seconds;
        struct device_use use;
    } priced; /* see price_on_devices() */
    int32_t buffers;
    struct tile buffer[];
};

/* The StarPU codelet for a type of task. A task that uses it must have a struct task_arguments as
 * its cl_arg and its callback_arg. */
struct starpu_codelet *codelet_of_type(enum task_type type);

/* In a simulation, where no task runs: finds what a task would launch on a device, and how long
 * that would take, by queueing it on a dry one (perfmodels/dry.h). Its bindings must have
 * addresses. */
void price_on_devices(struct task_arguments *args);

#endif
