/* A transfer between ranks as a step of the task flow: like a task, it waits for its turn on the
 * data, and holds the host's copy until it is done.
 *
 * After a failure, a rank's tasks leave garbage behind, which could cause a spurious failure on
 * another rank. So a send that becomes ready then is withheld until all ranks know of the
 * failure. */
#include "base/memory.h"
#include "runtime/communication/engine.h"
#include "runtime/starpu/build.h"
#include "runtime/starpu/handles.h"

struct transfer {
    struct completion completion;
    struct job *job;
    struct event *event;
    starpu_data_handle_t handle;
    struct message whole;     /* before it is cut into pieces of LONGEST_MESSAGE */
    _Atomic int64_t messages; /* the pieces that are not done */
    struct transfer *next;    /* among the withheld */
};

static void message_done(struct completion *completion)
{
    struct transfer *transfer = (struct transfer *)completion;
    if (--transfer->messages > 0)
        return;
    struct job *job = transfer->job;
    struct event *event = transfer->event;
    starpu_data_release(transfer->handle);
    free(transfer);
    transfer_done(job, event);
}

/* Posts the transfer's messages. Another thread may free the transfer as soon as the last is
 * posted. */
static void post_messages(struct transfer *transfer)
{
    const struct cluster *cluster = transfer->job->engine->cluster;
    struct message message = transfer->whole;
    for (size_t left = message.bytes; left > 0; left -= message.bytes, message.number++) {
        message.bytes = left < LONGEST_MESSAGE ? left : LONGEST_MESSAGE;
        cluster->transport->post(cluster, message);
        message.start = (char *)message.start + message.bytes;
    }
}

/* StarPU calls this once the transfer holds the host's copy. */
static void data_is_ready(void *context)
{
    struct transfer *transfer = context;
    struct job *job = transfer->job;
    pthread_mutex_lock(&job->lock);
    const bool withholds = transfer->whole.outgoing && job_failed(job) && !job->engine->all_know;
    if (withholds) {
        transfer->next = job->engine->withheld;
        job->engine->withheld = transfer;
    }
    pthread_mutex_unlock(&job->lock);
    if (!withholds)
        post_messages(transfer);
}

void transfers_release(struct job *job)
{
    pthread_mutex_lock(&job->lock);
    struct transfer *next = job->engine->withheld;
    job->engine->all_know = true;
    pthread_mutex_unlock(&job->lock);
    for (struct transfer *transfer; (transfer = next);) {
        next = transfer->next;
        post_messages(transfer);
    }
}

void transfer_post(struct task_attributes attributes, struct data *data, int peer, bool outgoing)
{
    struct job *job = attributes.job;
    if (job_failed(job))
        return;
    struct transfer *transfer = allocate(1, sizeof *transfer);
    if (!transfer) {
        job_fail(job, SPICA_ERROR_MEMORY);
        return;
    }
    struct message_counts *counts = &job->engine->peer[peer].ours;
    int64_t *count = outgoing ? &counts->sent : &counts->received;
    const size_t bytes = data_bytes(data);
    *transfer =
        (struct transfer){.completion = {message_done},
                          .job = job,
                          .event = attributes.event,
                          .handle = handle_of(data),
                          .whole = {data->tile.items, bytes, peer, outgoing, MESSAGE_DATA + *count,
                                    attributes.priority, &transfer->completion},
                          .messages = (int64_t)((bytes - 1) / LONGEST_MESSAGE + 1)};
    *count += transfer->messages;
    job->report.sent += outgoing ? (double)bytes : 0;
    transfer_begun(job, attributes.event);
    handle_hold(transfer->handle, !outgoing, data_is_ready, transfer);
    if (!outgoing)
        handle_fence(data->handle);
}
