/* Data goes to the rank whose task needs it. A task that reads it leaves a copy there, which serves
 * later ones; a task that writes it makes that rank its owner. */
#include "base/hash.h"
#include "base/memory.h"
#include "runtime/communication/engine.h"

static uint64_t *find_slot(uint64_t *table, int64_t slots, uint64_t key)
{
    uint64_t at = hash_word(0, key) % slots;
    while (table[at] != 0 && table[at] != key)
        at = (at + 1) % slots;
    return &table[at];
}

static bool make_room(struct courier *courier)
{
    if (2 * courier->deliveries < courier->slots)
        return true;
    const int64_t slots = 2 * courier->slots + 1024;
    uint64_t *table = allocate_zeroed(slots, sizeof *table);
    if (!table)
        return false;
    for (int64_t at = 0; at < courier->slots; at++)
        if (courier->delivered[at] != 0)
            *find_slot(table, slots, courier->delivered[at]) = courier->delivered[at];
    free(courier->delivered);
    courier->delivered = table;
    courier->slots = slots;
    return true;
}

/* Records that the rank gets the data as it is now. False if it has got that before. */
static bool is_new_delivery(struct job *job, struct data *data, int rank)
{
    static _Atomic uint64_t versions;
    struct courier *courier = job->courier;
    if (!make_room(courier)) {
        job_fail(job, SPICA_ERROR_MEMORY);
        return false;
    }
    if (data->version == 0)
        data->version = ++versions;
    const uint64_t key = data->version * courier->cluster->size + rank;
    uint64_t *slot = find_slot(courier->delivered, courier->slots, key);
    if (*slot == key)
        return false;
    *slot = key;
    courier->deliveries++;
    return true;
}

void route_access(struct place place, struct data *data, enum mode mode)
{
    struct job *job = place.job;
    if (!job->courier || !data->travels || job_failed(job))
        return;
    const struct cluster *cluster = job->courier->cluster;
    const bool is_here = place.rank == cluster->rank;
    const bool is_seen = is_here || data->owner == cluster->rank || cluster->rank == OBSERVER;
    if (is_here && !data->tile.items && !loan_take(job, data))
        return;
    if (is_seen && mode != WRITE && data->owner != place.rank &&
        is_new_delivery(job, data, place.rank)) {
        if (cluster->rank == OBSERVER) {
            cluster->traffic[data->owner].sent += (double)data_bytes(data);
            cluster->traffic[data->owner].messages++;
        } else {
            place.event = NULL;
            message_post(place, data, is_here ? data->owner : place.rank, !is_here);
        }
    }
    if (mode != READ) {
        data->owner = place.rank;
        data->version = 0;
    }
}

bool route_task(struct job *job)
{
    const struct cluster *cluster = job->courier->cluster;
    if (cluster->rank == OBSERVER)
        cluster->traffic[job->draft.place.rank].flops += job->draft.ticket.work.flops;
    return job->draft.place.rank == cluster->rank;
}

void data_move(struct place place, struct data *data)
{
    route_access(place, data, READ_WRITE);
}

void data_send(struct place place, struct data *data)
{
    message_post(place, data, place.rank, true);
}

void data_receive(struct place place, struct data *data)
{
    message_post(place, data, place.rank, false);
}
