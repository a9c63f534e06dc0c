#include "codelets/runtime/inline.h"

#include "base/memory.h"

void inline_submit(struct job *job, const void *arguments)
{
    const struct draft *draft = &job->draft;
    for (int32_t i = 0; i < draft->count; i++) {
        struct data *data = draft->access[i].data;
        if (!data->scratch)
            continue;
        if (!data->tile.items)
            data->tile.items = allocate_aligned((int64_t)data->bytes, 1);
        if (!data->tile.items)
            job_fail(job, SPICA_ERROR_MEMORY);
        draft->buffer[i].items = data->tile.items;
    }
    job_execute(job, draft->codelet, arguments, draft->buffer, draft->count);
    job->flops_done += draft->flops;
}
