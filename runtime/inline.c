/* The inline backend, which runs each task on the calling thread as soon as it is submitted. */
#include "runtime/job.h"

static spica_status enter(struct job *job)
{
    job->report.workers[PROCESSOR_CPU] = 1;
    return SPICA_OK;
}

static void submit(struct job *job, const void *arguments)
{
    const struct task_builder *builder = &job->builder;
    const struct data *scratch = host_prepare(job, 1);
    for (int32_t i = 0; scratch && i < builder->count; i++)
        if (builder->access[i].data == scratch)
            builder->buffer[i].items = scratch_copy(scratch, 0);
    task_sent(&builder->descriptor);
    task_execute(&builder->descriptor, arguments, builder->buffer, builder->count);
    task_done(&builder->descriptor, PROCESSOR_CPU, 0);
}

const struct backend inline_backend = {
    .runtime = RUNTIME_INLINE, .window = 1, .enter = enter, .submit = submit};
