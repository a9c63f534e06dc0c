/* Declaring a task, recording it in the profile, and handing it to the job's backend. */
#include "base/memory.h"
#include "runtime/backends.h"

void builder_begin(struct task_builder *builder)
{
    builder->capacity = USUAL_ACCESSES;
    builder->access = builder->usual_access;
    builder->buffer = builder->usual_buffer;
}

void builder_end(struct task_builder *builder)
{
    if (builder->access != builder->usual_access) {
        free(builder->access);
        free(builder->buffer);
    }
}

void task_declare(struct task_attributes attributes, const struct codelet *codelet,
                  struct work work)
{
    struct task_builder *builder = &attributes.job->builder;
    builder->descriptor =
        (struct task_descriptor){attributes.job, codelet, attributes.event, work, NULL};
    builder->attributes = attributes;
    builder->made = NULL;
    builder->count = 0;
}

void task_makes(struct job *job, const struct data *data)
{
    job->builder.made = data;
}

/* Doubles the room for accesses. Returns false if memory is short. */
static bool grow(struct task_builder *builder)
{
    const int32_t capacity = 2 * builder->capacity;
    struct access *access = allocate(capacity, sizeof *access);
    struct tile *buffer = allocate(capacity, sizeof *buffer);
    if (!access || !buffer) {
        free(access);
        free(buffer);
        return false;
    }
    memcpy(access, builder->access, builder->count * sizeof *access);
    builder_end(builder);
    builder->capacity = capacity;
    builder->access = access;
    builder->buffer = buffer;
    return true;
}

void task_access(struct job *job, struct data *data, enum mode mode)
{
    struct task_builder *builder = &job->builder;
    if (builder->count == builder->capacity && !grow(builder)) {
        job_fail(job, SPICA_ERROR_MEMORY);
        return;
    }
    if (mode == COMMUTE && !job->settings.commute)
        mode = READ_WRITE;
    builder->access[builder->count++] = (struct access){data, mode};
}

spica_task builder_description(const struct task_builder *builder)
{
    return (spica_task){.type = task_name(builder->descriptor.codelet->type),
                        .node = builder->attributes.node,
                        .priority = builder->attributes.priority,
                        .top_priority = builder->descriptor.job->settings.top_priority,
                        .flops = builder->descriptor.work.flops,
                        .worker = -1};
}

static void add_touch(struct task_record *record, uintptr_t data, enum sharing sharing)
{
    if (data)
        record->touch[record->touches++] = (struct touch){data, sharing};
}

/* Adds the task being built to the profile, with all that it depends on. An event gets a new number
 * for each use; these numbers are odd, so that none equals the address of any data. */
static void open_record(struct job *job)
{
    static const enum sharing sharings[SCRATCH + 1] = {
        [READ] = SHARING_FREELY, [COMMUTE] = SHARING_IN_TURN};
    struct task_builder *builder = &job->builder;
    struct event *event = builder->descriptor.event;
    struct task_record *record = profile_add(job->settings.profile, builder->count + 3);
    if (!record) {
        job_fail(job, SPICA_ERROR_MEMORY);
        return;
    }
    builder->descriptor.record = record;
    record->task = builder_description(builder);
    record->type = builder->descriptor.codelet->type;
    record->work = builder->descriptor.work;
    record->submitted = job_clock(job);
    for (const struct access *at = builder->access; at < builder->access + builder->count; at++)
        if (!at->data->constant && !at->data->scratch)
            add_touch(record, (uintptr_t)at->data, sharings[at->mode]);
    add_touch(record, (uintptr_t)builder->made, SHARING_NONE);
    if (event && !event->number)
        event->number = 2 * job->settings.profile->tasks + 1;
    add_touch(record, event ? event->number : 0, SHARING_FREELY);
    add_touch(record, job->answered, SHARING_AFTER_EVENT);
}

void task_submit(struct job *job, const void *arguments)
{
    struct task_builder *builder = &job->builder;
    for (int32_t i = 0; i < builder->count && !builder->attributes.home.is_set; i++)
        if (builder->access[i].mode != READ)
            builder->attributes.home = builder->access[i].data->home;
    if (job->engine && !route_task(job))
        return;
    for (int32_t i = 0; i < builder->count; i++) { /* routing may have given the data memory */
        const struct data *data = builder->access[i].data;
        builder->buffer[i] = data->scratch ? (struct tile){0} : data->tile;
    }
    if (job->settings.profile && !job_failed(job))
        open_record(job);
    if (!job_failed(job))
        job->backend->submit(job, arguments);
    job_keep_pace(job);
}
