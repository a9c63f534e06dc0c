/* Declaring a task, and handing it to the job's runtime. */
#include "base/memory.h"
#include "runtime/backends.h"

void draft_begin(struct draft *draft)
{
    draft->capacity = USUAL_ACCESSES;
    draft->access = draft->usual_access;
    draft->buffer = draft->usual_buffer;
}

void draft_end(struct draft *draft)
{
    if (draft->access != draft->usual_access) {
        free(draft->access);
        free(draft->buffer);
    }
}

void task_declare(struct place place, const struct codelet *codelet, struct work work)
{
    struct draft *draft = &place.job->draft;
    draft->ticket = (struct ticket){place.job, codelet, place.event, work, NULL};
    draft->place = place;
    draft->made = NULL;
    draft->count = 0;
}

void task_makes(struct job *job, const struct data *data)
{
    job->draft.made = data;
}

static bool grow(struct draft *draft)
{
    const int32_t capacity = 2 * draft->capacity;
    struct access *access = allocate(capacity, sizeof *access);
    struct tile *buffer = allocate(capacity, sizeof *buffer);
    if (!access || !buffer) {
        free(access);
        free(buffer);
        return false;
    }
    memcpy(access, draft->access, draft->count * sizeof *access);
    memcpy(buffer, draft->buffer, draft->count * sizeof *buffer);
    draft_end(draft);
    draft->capacity = capacity;
    draft->access = access;
    draft->buffer = buffer;
    return true;
}

void task_access(struct job *job, struct data *data, enum mode mode)
{
    struct draft *draft = &job->draft;
    if (draft->count == draft->capacity && !grow(draft)) {
        job_fail(job, SPICA_ERROR_MEMORY);
        return;
    }
    if (mode == COMMUTE && !job->settings.commute)
        mode = READ_WRITE;
    if (job->courier)
        route_access(draft->place, data, mode);
    draft->buffer[draft->count] = data->scratch ? (struct tile){0} : data->tile;
    draft->access[draft->count++] = (struct access){data, mode};
}

spica_task draft_description(const struct draft *draft)
{
    return (spica_task){.type = task_name(draft->ticket.codelet->type),
                        .node = draft->place.node,
                        .priority = draft->place.priority,
                        .top_priority = draft->ticket.job->settings.top_priority,
                        .flops = draft->ticket.work.flops,
                        .worker = -1};
}

static void add_touch(struct task_record *record, uintptr_t data, enum sharing sharing)
{
    if (data)
        record->touch[record->touches++] = (struct touch){data, sharing};
}

/* An event gets a new number for each use. These are odd, unlike the addresses of data. */
static void open_record(struct job *job)
{
    static const enum sharing sharings[SCRATCH + 1] = {
        [READ] = SHARING_FREELY, [COMMUTE] = SHARING_IN_TURN};
    struct draft *draft = &job->draft;
    struct event *event = draft->ticket.event;
    struct task_record *record = profile_add(job->settings.profile, draft->count + 3);
    if (!record) {
        job_fail(job, SPICA_ERROR_MEMORY);
        return;
    }
    draft->ticket.record = record;
    record->task = draft_description(draft);
    record->type = draft->ticket.codelet->type;
    record->work = draft->ticket.work;
    record->submitted = job_clock(job);
    for (const struct access *at = draft->access; at < draft->access + draft->count; at++)
        if (!at->data->constant && !at->data->scratch)
            add_touch(record, (uintptr_t)at->data, sharings[at->mode]);
    add_touch(record, (uintptr_t)draft->made, SHARING_NONE);
    if (event && !event->number)
        event->number = 2 * job->settings.profile->tasks + 1;
    add_touch(record, event ? event->number : 0, SHARING_FREELY);
    add_touch(record, job->answered, SHARING_AFTER_EVENT);
}

void task_submit(struct job *job, const void *arguments)
{
    if (job->courier && !route_task(job))
        return;
    if (job->settings.profile && !job_failed(job))
        open_record(job);
    if (!job_failed(job))
        job->backend->submit(job, arguments);
    job_keep_pace(job);
}
