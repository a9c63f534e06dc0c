/* Runs an update in strips of columns, on the task that offers it and on helper tasks; see
 * shared_update.h. A helper has the task type `update` and no buffers. It works in the memory of
 * the offering task, which does not return until every strip is done. */
#include "codelets/ldlt/shared_update.h"

#include "base/blocking.h"

/* Each strip of C -= A D B^T packs A again, so it must be wide enough to repay that. */
enum { STRIP_COLUMNS = 192 };

/* An update of fewer flops would be over before a helper arrived. */
static const double LEAST_SHARED_FLOPS = 2e7;

/* Runs the next strip, if one is left. The caller holds the lock, which is released meanwhile. */
static bool run_strip(const struct call *call, struct shared_update *shared)
{
    if (!shared->update || shared->next >= shared->update->b.rows.end)
        return false;
    struct update strip = *shared->update;
    strip.b.rows =
        (struct range){shared->next, min32(shared->next + STRIP_COLUMNS, strip.b.rows.end)};
    strip.a.rows.first = max32(strip.a.rows.first, strip.b.rows.first);
    shared->next = strip.b.rows.end;
    shared->running++;
    pthread_mutex_unlock(&shared->lock);
    call->kernels->update(&strip, call->scratch);
    pthread_mutex_lock(&shared->lock);
    if (--shared->running == 0)
        pthread_cond_signal(&shared->strip_done);
    return true;
}

/* Only Spica's own kernels are sure to give the same bits when an update is cut into strips. */
static bool is_worth_sharing(const struct call *call, const struct update *update)
{
    const double columns = range_size(update->b.rows);
    const double flops = columns * range_size(update->a.rows) * update->a.tile->columns;
    return flops >= LEAST_SHARED_FLOPS && columns > STRIP_COLUMNS && call->kernels->is_own &&
           job_workers(call->job) > 1;
}

/* Offers the update, and works on it until all its strips are done. Returns false, having done
 * nothing, if another task's update is on offer. */
static bool share(const struct update_offer *offer, const struct update *update)
{
    const struct call *call = offer->call;
    struct shared_update *shared = offer->shared;
    pthread_mutex_lock(&shared->lock);
    const bool is_free = !shared->update;
    if (is_free) {
        shared->update = update;
        shared->node = offer->node;
        shared->next = update->b.rows.first;
        if (!shared->has_asked)
            event_seal(call->job, shared->wanted);
        shared->has_asked = true;
        while (run_strip(call, shared))
            continue;
        while (shared->running > 0)
            pthread_cond_wait(&shared->strip_done, &shared->lock);
        shared->update = NULL;
    }
    pthread_mutex_unlock(&shared->lock);
    return is_free;
}

void run_shared_update(const void *offer, const struct update *update)
{
    const struct update_offer *own = offer;
    if (!is_worth_sharing(own->call, update) || !share(own, update))
        own->call->kernels->update(update, own->call->scratch);
}

struct arguments {
    struct shared_update *shared;
};

static void help_cpu(const struct call *call)
{
    struct shared_update *shared = ((const struct arguments *)call->arguments)->shared;
    pthread_mutex_lock(&shared->lock);
    while (run_strip(call, shared))
        continue;
    pthread_mutex_unlock(&shared->lock);
}

static const struct codelet codelet = {
    .type = TASK_UPDATE, .argument_bytes = sizeof(struct arguments), .cpu = help_cpu};

void submit_helpers(struct task_attributes attributes, struct shared_update *shared)
{
    pthread_mutex_lock(&shared->lock);
    shared->has_asked = false;
    attributes.node = shared->node;
    const int32_t left = shared->update ? shared->update->b.rows.end - shared->next : 0;
    pthread_mutex_unlock(&shared->lock);
    const int32_t helpers = min32(job_workers(attributes.job) - 1, pieces(left, STRIP_COLUMNS));
    for (int32_t h = 0; h < helpers; h++) {
        task_declare(attributes, &codelet, (struct work){0});
        task_submit(attributes.job, &(struct arguments){shared});
    }
}
