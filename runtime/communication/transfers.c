/* A transfer as a step of the task flow: it holds the host's copy of its data, like a task.
 *
 * What a rank's tasks leave behind after a failure is garbage, which another rank could take for a
 * failure of its own. So a send that becomes ready then is withheld until all know. */
#include "base/memory.h"
#include "runtime/communication/engine.h"
#include "runtime/starpu/build.h"
#include "runtime/starpu/handles.h"

struct message {
    struct receipt receipt;
    struct job *job;
    struct event *event;
    starpu_data_handle_t handle;
    struct letter whole;
    _Atomic int64_t letters; /* under way */
    struct message *next;
};

static void letter_done(struct receipt *receipt)
{
    struct message *message = (struct message *)receipt;
    if (--message->letters > 0)
        return;
    struct job *job = message->job;
    struct event *event = message->event;
    starpu_data_release(message->handle);
    free(message);
    errand_done(job, event);
}

/* The message may be gone as soon as its last letter is posted. */
static void post_letters(struct message *message)
{
    const struct cluster *cluster = message->job->courier->cluster;
    struct letter letter = message->whole;
    for (size_t left = letter.bytes; left > 0; left -= letter.bytes, letter.number++) {
        letter.bytes = left < LONGEST_LETTER ? left : LONGEST_LETTER;
        cluster->transport->post(cluster, letter);
        letter.start = (char *)letter.start + letter.bytes;
    }
}

static void data_is_ready(void *context)
{
    struct message *message = context;
    struct job *job = message->job;
    pthread_mutex_lock(&job->lock);
    const bool withholds = message->whole.outgoing && job_failed(job) && !job->courier->all_know;
    if (withholds) {
        message->next = job->courier->withheld;
        job->courier->withheld = message;
    }
    pthread_mutex_unlock(&job->lock);
    if (!withholds)
        post_letters(message);
}

void messages_release(struct job *job)
{
    pthread_mutex_lock(&job->lock);
    struct message *next = job->courier->withheld;
    job->courier->all_know = true;
    pthread_mutex_unlock(&job->lock);
    for (struct message *message; (message = next);) {
        next = message->next;
        post_letters(message);
    }
}

void message_post(struct place place, struct data *data, int peer, bool outgoing)
{
    struct job *job = place.job;
    if (job_failed(job))
        return;
    struct message *message = allocate(1, sizeof *message);
    if (!message) {
        job_fail(job, SPICA_ERROR_MEMORY);
        return;
    }
    struct letter_counts *counts = &job->courier->peer[peer].ours;
    int64_t *count = outgoing ? &counts->sent : &counts->received;
    const size_t bytes = data_bytes(data);
    *message = (struct message){.receipt = {letter_done},
                                .job = job,
                                .event = place.event,
                                .handle = handle_of(data),
                                .whole = {data->tile.items, bytes, peer, outgoing,
                                          LETTER_DATA + *count, place.priority, &message->receipt},
                                .letters = (int64_t)((bytes - 1) / LONGEST_LETTER + 1)};
    *count += message->letters;
    job->report.sent += outgoing ? (double)bytes : 0;
    errand_begun(job, place.event);
    handle_hold(message->handle, !outgoing, data_is_ready, message);
    if (!outgoing)
        handle_fence(data->handle);
}
