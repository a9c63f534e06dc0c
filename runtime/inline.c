/* The calling thread as a runtime: each task runs as it is submitted. */
#include "runtime/job.h"

static spica_status enter(struct job *job)
{
    job->report.workers[PROCESSOR_CPU] = 1;
    return SPICA_OK;
}

static void submit(struct job *job, const void *arguments)
{
    const struct draft *draft = &job->draft;
    const struct data *scratch = host_prepare(job, 1);
    for (int32_t i = 0; scratch && i < draft->count; i++)
        if (draft->access[i].data == scratch)
            draft->buffer[i].items = scratch_copy(scratch, 0);
    task_sent(&draft->ticket);
    task_execute(&draft->ticket, arguments, draft->buffer, draft->count);
    task_done(&draft->ticket, PROCESSOR_CPU, 0);
}

const struct backend inline_backend = {
    .runtime = RUNTIME_INLINE, .window = 1, .enter = enter, .submit = submit};
