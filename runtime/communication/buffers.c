/* Memory for data that a rank has only for a while: copies of others' tiles, and its sums for them.
 * It goes back to the heap when the last task that uses it is done. */
#include "runtime/communication/engine.h"
#include "runtime/starpu/build.h"
#include "runtime/starpu/handles.h"

/* The head of its block. */
struct loan {
    struct job *job;
    struct data *data;
    starpu_data_handle_t handle;
    int64_t size;
    struct loan *next, **link;
};

enum { HEAD = 8 };
_Static_assert(sizeof(struct loan) <= HEAD * sizeof(double), "a loan's head is one cache line");

static bool has_credit(const struct job *job)
{
    return job->courier->returning <= job->settings.credit || job_failed(job);
}

static bool has_all_back(const struct job *job)
{
    return job->courier->returning == 0 || job_failed(job);
}

/* Waiting is safe, since a loan that is returning needs only what was submitted before. */
bool loan_take(struct job *job, struct data *data)
{
    struct heap *heap = job->settings.loans;
    const int64_t size = HEAD + heap_size_of((int64_t)data_bytes(data), 1);
    job_await(job, has_credit);
    double *block = heap_take(heap, size);
    if (!block) {
        job_await(job, has_all_back);
        block = heap_take(heap, size);
    }
    if (!block) {
        job_fail(job, SPICA_ERROR_MEMORY);
        return false;
    }
    job_pin_heap(job, heap);
    struct loan *loan = (struct loan *)block;
    struct loan **list = &job->courier->loans;
    *loan = (struct loan){job, data, NULL, size, *list, list};
    if (*list)
        (*list)->link = &loan->next;
    *list = data->loan = loan;
    data->tile.a = block + HEAD;
    return true;
}

static void loan_returned(void *context)
{
    const struct loan loan = *(struct loan *)context;
    struct job *job = loan.job;
    starpu_data_release(loan.handle);
    starpu_data_unregister_submit(loan.handle);
    heap_trim(job->settings.loans, context, loan.size, 0);
    pthread_mutex_lock(&job->lock);
    job->courier->returning -= loan.size;
    pthread_mutex_unlock(&job->lock);
    errand_done(job, NULL);
}

void data_reclaim(struct data *data)
{
    struct loan *loan = data->loan;
    if (!loan)
        return;
    struct job *job = loan->job;
    *loan->link = loan->next;
    if (loan->next)
        loan->next->link = loan->link;
    pthread_mutex_lock(&job->lock);
    job->courier->returning += loan->size;
    pthread_mutex_unlock(&job->lock);
    errand_begun(job, NULL);
    loan->handle = handle_of(data);
    handle_drop(data, FORGET);
    data->loan = NULL;
    data->tile.items = NULL;
    handle_hold(loan->handle, true, loan_returned, loan);
}

void loans_reclaim(struct job *job)
{
    while (job->courier->loans)
        data_reclaim(job->courier->loans->data);
}
