/* Sends migrating data to the rank whose task needs it. A task that reads the data leaves a copy on
 * its rank, which serves later readers; a task that writes it makes that rank its owner. */
#include "base/hash.h"
#include "base/memory.h"
#include "runtime/communication/engine.h"

/* The slot that holds the key, or the empty one where it belongs, by linear probing. */
static uint64_t *find_slot(uint64_t *table, int64_t slots, uint64_t key)
{
    uint64_t at = hash_word(0, key) % slots;
    while (table[at] != 0 && table[at] != key)
        at = (at + 1) % slots;
    return &table[at];
}

/* Keeps the table of deliveries at most half full. Returns false if memory is short. */
static bool make_room(struct engine *engine)
{
    if (2 * engine->deliveries < engine->slots)
        return true;
    const int64_t slots = 2 * engine->slots + 1024;
    uint64_t *table = allocate_zeroed(slots, sizeof *table);
    if (!table)
        return false;
    for (int64_t at = 0; at < engine->slots; at++)
        if (engine->delivered[at] != 0)
            *find_slot(table, slots, engine->delivered[at]) = engine->delivered[at];
    free(engine->delivered);
    engine->delivered = table;
    engine->slots = slots;
    return true;
}

/* Records that the rank gets the data's present value. Returns false if it has that value already,
 * or if memory is short, which fails the job. */
static bool is_new_delivery(struct job *job, struct data *data, int rank)
{
    static _Atomic uint64_t versions;
    struct engine *engine = job->engine;
    if (!make_room(engine)) {
        job_fail(job, SPICA_ERROR_MEMORY);
        return false;
    }
    if (data->version == 0)
        data->version = ++versions;
    const uint64_t key = data->version * engine->cluster->size + rank;
    uint64_t *slot = find_slot(engine->delivered, engine->slots, key);
    if (*slot == key)
        return false;
    *slot = key;
    engine->deliveries++;
    return true;
}

/* Posts this rank's end, if any, of the transfer that one access by a task at attributes.home
 * needs, and tracks the data's owner. An observer only counts the transfer. */
static void route_access(struct task_attributes attributes, struct data *data, enum mode mode)
{
    struct job *job = attributes.job;
    if (!job->engine || !data->migrates || job_failed(job))
        return;
    const struct cluster *cluster = job->engine->cluster;
    const bool is_here = attributes.home.rank == cluster->rank;
    const bool is_seen = is_here || data->owner == cluster->rank || cluster->rank == OBSERVER;
    if (is_here && !data->tile.items && !temporary_take(job, data))
        return;
    if (is_seen && mode != WRITE && data->owner != attributes.home.rank &&
        is_new_delivery(job, data, attributes.home.rank)) {
        if (cluster->rank == OBSERVER) {
            cluster->traffic[data->owner].sent += (double)data_bytes(data);
            cluster->traffic[data->owner].messages++;
        } else {
            attributes.event = NULL;
            transfer_post(attributes, data, is_here ? data->owner : attributes.home.rank, !is_here);
        }
    }
    if (mode != READ) {
        data->owner = attributes.home.rank;
        data->version = 0;
    }
}

bool route_task(struct job *job)
{
    const struct cluster *cluster = job->engine->cluster;
    struct task_builder *builder = &job->builder;
    if (!builder->attributes.home.is_set)
        builder->attributes.home = home_on_rank(cluster->rank);
    for (int32_t i = 0; i < builder->count; i++)
        route_access(builder->attributes, builder->access[i].data, builder->access[i].mode);
    const int rank = builder->attributes.home.rank;
    if (cluster->rank == OBSERVER && rank != OBSERVER)
        cluster->traffic[rank].flops += builder->descriptor.work.flops;
    return rank == cluster->rank;
}

void data_return_home(struct task_attributes attributes, struct data *data)
{
    attributes.home = data->home;
    route_access(attributes, data, READ_WRITE);
}

void data_send(struct task_attributes attributes, struct data *data)
{
    transfer_post(attributes, data, attributes.home.rank, true);
}

void data_receive(struct task_attributes attributes, struct data *data)
{
    transfer_post(attributes, data, attributes.home.rank, false);
}
