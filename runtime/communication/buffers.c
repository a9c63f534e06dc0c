/* Temporary buffers, for data that a rank holds only for a while: copies of other ranks' tiles, and
 * its partial sums for those tiles. A buffer goes back to the job's heap when the last task that
 * uses it is done. */
#include "base/memory.h"
#include "runtime/communication/engine.h"
#include "runtime/starpu/build.h"
#include "runtime/starpu/handles.h"
#include "runtime/starpu/prefetches.h"

/* The header of a temporary buffer. The data follows it, HEAD bytes into the same block. */
struct temporary {
    struct job *job;
    struct data *data;
    starpu_data_handle_t handle;    /* taken over from the data when the buffer is to be freed */
    int64_t size;                   /* in bytes, with the header */
    struct temporary *next, **link; /* in the engine's list */
};

enum { HEAD = CACHE_LINE };
_Static_assert(sizeof(struct temporary) <= HEAD, "a loan's head is one cache line");

static bool is_within_budget(const struct job *job)
{
    return job->engine->returning <= job->settings.temporary_budget || job_failed(job);
}

static bool has_all_back(const struct job *job)
{
    return job->engine->returning == 0 || job_failed(job);
}

/* Waiting here cannot deadlock: a buffer that is to be freed needs only tasks and transfers that
 * have been submitted already. */
bool temporary_take(struct job *job, struct data *data)
{
    struct heap *heap = job->settings.temporaries;
    const int64_t size = HEAD + (int64_t)data_bytes(data);
    job_await(job, is_within_budget);
    char *block = heap_take(heap, size);
    if (!block) {
        job_await(job, has_all_back);
        block = heap_take(heap, size);
    }
    if (!block) {
        job_fail(job, SPICA_ERROR_MEMORY);
        return false;
    }
    job_pin_heap(job, heap);
    struct temporary *temporary = (struct temporary *)block;
    struct temporary **list = &job->engine->temporaries;
    *temporary = (struct temporary){job, data, NULL, size, *list, list};
    if (*list)
        (*list)->link = &temporary->next;
    *list = data->temporary = temporary;
    data->tile.items = block + HEAD;
    return true;
}

static void temporary_freed(void *context)
{
    const struct temporary temporary = *(struct temporary *)context;
    struct job *job = temporary.job;
    starpu_data_unregister_submit(temporary.handle);
    heap_trim(job->settings.temporaries, context, temporary.size, 0);
    pthread_mutex_lock(&job->lock);
    job->engine->returning -= temporary.size;
    pthread_mutex_unlock(&job->lock);
    transfer_done(job, NULL);
}

/* StarPU calls this once the last task that uses the buffer is done. */
static void temporary_held(void *context)
{
    const struct temporary *temporary = context;
    starpu_data_release(temporary->handle);
    prefetches_settle_then(temporary->handle, temporary_freed, context);
}

void data_free_temporary(struct data *data)
{
    struct temporary *temporary = data->temporary;
    if (!temporary)
        return;
    struct job *job = temporary->job;
    *temporary->link = temporary->next;
    if (temporary->next)
        temporary->next->link = temporary->link;
    pthread_mutex_lock(&job->lock);
    job->engine->returning += temporary->size;
    pthread_mutex_unlock(&job->lock);
    transfer_begun(job, NULL);
    temporary->handle = handle_of(data);
    handle_drop(data, FORGET);
    data->temporary = NULL;
    data->tile.items = NULL;
    handle_hold(temporary->handle, true, temporary_held, temporary);
}

void temporaries_free(struct job *job)
{
    while (job->engine->temporaries)
        data_free_temporary(job->engine->temporaries->data);
}
