/* How the ranks learn that a job has ended or failed. Each sends one word up a binary tree: as soon
 * as it knows of a failure, or else when it and its children are finished. The root's word then
 * goes down to all. */
#include "base/memory.h"
#include "base/status.h"
#include "runtime/communication/engine.h"

static int parent_of(int rank)
{
    return (rank - 1) / 2;
}

static int child_of(int rank, int which)
{
    return 2 * rank + 1 + which;
}

static int children_of(const struct cluster *cluster)
{
    return max32(0, min32(2, cluster->size - child_of(cluster->rank, 0)));
}

static void formality_done(struct receipt *receipt)
{
    struct job *job = ((struct courier *)receipt)->job;
    pthread_mutex_lock(&job->lock);
    job->courier->formalities--;
    job_wake(job);
    pthread_mutex_unlock(&job->lock);
}

static void word_heard(struct receipt *receipt)
{
    struct word *word = (struct word *)receipt;
    struct job *job = word->job;
    if (word->failed)
        job_fail(job, FAIL(STATUS_ELSEWHERE, "another rank has failed"));
    pthread_mutex_lock(&job->lock);
    word->passed = true;
    pthread_mutex_unlock(&job->lock);
    formality_done(&job->courier->receipt);
}

static void post(struct job *job, struct letter letter)
{
    const struct cluster *cluster = job->courier->cluster;
    letter.receipt = letter.receipt ? letter.receipt : &job->courier->receipt;
    letter.priority = INT32_MAX;
    pthread_mutex_lock(&job->lock);
    job->courier->formalities++;
    pthread_mutex_unlock(&job->lock);
    cluster->transport->post(cluster, letter);
}

static void listen_to(struct job *job, int peer, struct word *word)
{
    *word = (struct word){{word_heard}, job, false, false};
    post(job, (struct letter){&word->failed, sizeof word->failed, peer, false, LETTER_VERDICT,
                              .receipt = &word->receipt});
}

static void speak_to(struct job *job, int peer, struct word *word)
{
    post(job,
         (struct letter){&word->failed, sizeof word->failed, peer, true, .number = LETTER_VERDICT});
}

static void courier_free(struct job *job)
{
    if (job->courier) {
        free(job->courier->peer);
        free(job->courier->delivered);
    }
    free(job->courier);
    job->courier = NULL;
}

/* All that a failure needs is had here, since it may be for want of memory. */
static spica_status courier_create(struct job *job)
{
    struct cluster *cluster = job->settings.cluster;
    const bool needs_letters = cluster->rank != OBSERVER;
    if (needs_letters && job->backend != &pool_backend)
        return FAIL(SPICA_ERROR_STATE, "several ranks need StarPU, which this thread cannot use");
    struct courier *courier = job->courier = allocate(1, sizeof *courier);
    if (!courier)
        return SPICA_ERROR_MEMORY;
    *courier = (struct courier){.receipt = {formality_done}, .job = job, .cluster = cluster};
    courier->peer = allocate_zeroed(cluster->size, sizeof *courier->peer);
    if (needs_letters && !cluster->sink)
        cluster->sink = allocate(LONGEST_LETTER, 1);
    return courier->peer && (cluster->sink || !needs_letters) ? SPICA_OK : SPICA_ERROR_MEMORY;
}

spica_status courier_open(struct job *job, spica_status entered)
{
    struct cluster *cluster = job->settings.cluster;
    const spica_status status = cluster_agree(cluster, entered < 0 ? entered : courier_create(job));
    if (status < 0)
        courier_free(job);
    if (!job->courier || cluster->rank == OBSERVER)
        return status;
    cluster->transport->begin(cluster, job->settings.patience);
    for (int which = 0; which < children_of(cluster); which++)
        listen_to(job, child_of(cluster->rank, which), &job->courier->from_child[which]);
    if (cluster->rank > 0)
        listen_to(job, parent_of(cluster->rank), &job->courier->from_parent);
    return SPICA_OK;
}

void courier_attend(struct job *job)
{
    struct courier *courier = job->courier;
    const struct cluster *cluster = courier->cluster;
    if (cluster->rank == OBSERVER || !(courier->finished || job_failed(job)))
        return;
    pthread_mutex_lock(&job->lock);
    bool children_spoke = true;
    for (int which = 0; which < children_of(cluster); which++)
        children_spoke &= courier->from_child[which].passed;
    const bool parent_spoke = courier->from_parent.passed;
    pthread_mutex_unlock(&job->lock);

    if (!courier->to_parent.passed && (children_spoke || job_failed(job))) {
        courier->to_parent = (struct word){.failed = job_failed(job), .passed = true};
        if (cluster->rank > 0)
            speak_to(job, parent_of(cluster->rank), &courier->to_parent);
    }
    if (!courier->to_children.passed && courier->to_parent.passed &&
        (cluster->rank == 0 || parent_spoke)) {
        const struct word *verdict =
            cluster->rank > 0 ? &courier->from_parent : &courier->to_parent;
        courier->to_children = (struct word){.failed = verdict->failed, .passed = true};
        for (int which = 0; which < children_of(cluster); which++)
            speak_to(job, child_of(cluster->rank, which), &courier->to_children);
    }
}

static bool is_idle(const struct job *job)
{
    return job->pending == 0 && job->errands == 0;
}

static bool is_idle_or_failed(const struct job *job)
{
    return is_idle(job) || job_failed(job);
}

static bool has_no_formalities(const struct job *job)
{
    return job->courier->to_children.passed && job->courier->formalities == 0;
}

/* A rank's counts also say that it has stopped, so that what it is sent can do no harm. */
static void match_loose_ends(struct job *job)
{
    struct courier *courier = job->courier;
    const struct cluster *cluster = courier->cluster;
    for (int r = 0; r < cluster->size; r++) {
        struct peer *peer = &courier->peer[r];
        for (int outgoing = 0; r != cluster->rank && outgoing < 2; outgoing++)
            post(job, (struct letter){outgoing ? &peer->ours : &peer->theirs, sizeof peer->ours, r,
                                      outgoing, .number = LETTER_COUNTS});
    }
    job_await(job, has_no_formalities);
    messages_release(job);
    static char nothing;
    for (int r = 0; r < cluster->size; r++) {
        const struct peer *peer = &courier->peer[r];
        for (int64_t k = peer->ours.sent; k < peer->theirs.received; k++)
            post(job, (struct letter){&nothing, 1, r, true, .number = LETTER_DATA + k});
        for (int64_t k = peer->ours.received; k < peer->theirs.sent; k++)
            post(job, (struct letter){cluster->sink, LONGEST_LETTER, r, false,
                                      .number = LETTER_DATA + k});
    }
    job_await(job, has_no_formalities);
}

void courier_close(struct job *job)
{
    struct courier *courier = job->courier;
    struct cluster *cluster = courier->cluster;
    if (cluster->rank != OBSERVER) {
        loans_reclaim(job);
        job_await(job, is_idle_or_failed);
        courier->finished = true;
        courier_attend(job);
        job_await(job, has_no_formalities);
        if (courier->to_children.failed)
            match_loose_ends(job);
        job_await(job, is_idle);
        cluster->transport->end(cluster);
    }
    courier_free(job);
}
