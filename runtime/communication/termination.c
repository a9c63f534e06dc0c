/* The termination consensus, by which the ranks learn that a job has ended or failed.
 *
 * Each rank sends one vote up a binary tree: as soon as it knows of a failure, or else when it and
 * its children are finished. The root's vote then goes down to all. */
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

static void control_message_done(struct completion *completion)
{
    struct job *job = ((struct engine *)completion)->job;
    pthread_mutex_lock(&job->lock);
    job->engine->control_messages--;
    job_wake(job);
    pthread_mutex_unlock(&job->lock);
}

static void vote_received(struct completion *completion)
{
    struct vote *vote = (struct vote *)completion;
    struct job *job = vote->job;
    if (vote->failed)
        job_fail(job, FAIL(STATUS_ELSEWHERE, "another rank has failed"));
    pthread_mutex_lock(&job->lock);
    vote->passed = true;
    pthread_mutex_unlock(&job->lock);
    control_message_done(&job->engine->completion);
}

/* Posts a control message, one that carries no data of the flow, at the highest priority. */
static void post(struct job *job, struct message message)
{
    const struct cluster *cluster = job->engine->cluster;
    message.completion = message.completion ? message.completion : &job->engine->completion;
    message.priority = INT32_MAX;
    pthread_mutex_lock(&job->lock);
    job->engine->control_messages++;
    pthread_mutex_unlock(&job->lock);
    cluster->transport->post(cluster, message);
}

static void expect_vote(struct job *job, int peer, struct vote *vote)
{
    *vote = (struct vote){{vote_received}, job, false, false};
    post(job, (struct message){&vote->failed, sizeof vote->failed, peer, false, MESSAGE_VOTE,
                               .completion = &vote->completion});
}

static void send_vote(struct job *job, int peer, struct vote *vote)
{
    post(job,
         (struct message){&vote->failed, sizeof vote->failed, peer, true, .number = MESSAGE_VOTE});
}

static void engine_free(struct job *job)
{
    if (job->engine) {
        free(job->engine->peer);
        free(job->engine->delivered);
    }
    free(job->engine);
    job->engine = NULL;
}

/* Allocates in advance all that recovery from a failure needs, since the failure may be a lack of
 * memory. */
static spica_status engine_create(struct job *job)
{
    struct cluster *cluster = job->settings.cluster;
    const bool needs_messages = cluster->rank != OBSERVER;
    if (needs_messages && job->backend != &pool_backend)
        return FAIL(SPICA_ERROR_STATE, "several ranks need StarPU, which this thread cannot use");
    struct engine *engine = job->engine = allocate(1, sizeof *engine);
    if (!engine)
        return SPICA_ERROR_MEMORY;
    *engine = (struct engine){.completion = {control_message_done}, .job = job, .cluster = cluster};
    engine->peer = allocate_zeroed(cluster->size, sizeof *engine->peer);
    if (needs_messages && !cluster->sink)
        cluster->sink = allocate(LONGEST_MESSAGE, 1);
    return engine->peer && (cluster->sink || !needs_messages) ? SPICA_OK : SPICA_ERROR_MEMORY;
}

spica_status engine_open(struct job *job, spica_status entered)
{
    struct cluster *cluster = job->settings.cluster;
    const spica_status status = cluster_agree(cluster, entered < 0 ? entered : engine_create(job));
    if (status < 0)
        engine_free(job);
    if (!job->engine || cluster->rank == OBSERVER)
        return status;
    cluster->transport->begin(cluster, job->settings.polling_interval);
    for (int which = 0; which < children_of(cluster); which++)
        expect_vote(job, child_of(cluster->rank, which), &job->engine->from_child[which]);
    if (cluster->rank > 0)
        expect_vote(job, parent_of(cluster->rank), &job->engine->from_parent);
    return SPICA_OK;
}

void engine_attend(struct job *job)
{
    struct engine *engine = job->engine;
    const struct cluster *cluster = engine->cluster;
    if (cluster->rank == OBSERVER || !(engine->finished || job_failed(job)))
        return;
    pthread_mutex_lock(&job->lock);
    bool children_voted = true;
    for (int which = 0; which < children_of(cluster); which++)
        children_voted &= engine->from_child[which].passed;
    const bool parent_voted = engine->from_parent.passed;
    pthread_mutex_unlock(&job->lock);

    if (!engine->to_parent.passed && (children_voted || job_failed(job))) {
        engine->to_parent = (struct vote){.failed = job_failed(job), .passed = true};
        if (cluster->rank > 0)
            send_vote(job, parent_of(cluster->rank), &engine->to_parent);
    }
    if (!engine->to_children.passed && engine->to_parent.passed &&
        (cluster->rank == 0 || parent_voted)) {
        const struct vote *consensus =
            cluster->rank > 0 ? &engine->from_parent : &engine->to_parent;
        engine->to_children = (struct vote){.failed = consensus->failed, .passed = true};
        for (int which = 0; which < children_of(cluster); which++)
            send_vote(job, child_of(cluster->rank, which), &engine->to_children);
    }
}

static bool is_idle(const struct job *job)
{
    return job->pending == 0 && job->pending_transfers == 0;
}

static bool is_idle_or_failed(const struct job *job)
{
    return is_idle(job) || job_failed(job);
}

/* Whether the consensus has passed through this rank, and no control message is under way. */
static bool has_no_control_messages(const struct job *job)
{
    return job->engine->to_children.passed && job->engine->control_messages == 0;
}

/* After a failure: exchanges message counts with every rank, and posts a dummy for each end that
 * this rank did not reach. A rank's counts also show that it has stopped running tasks, so garbage
 * that is sent to it can do no harm. */
static void match_unpaired_messages(struct job *job)
{
    struct engine *engine = job->engine;
    const struct cluster *cluster = engine->cluster;
    for (int r = 0; r < cluster->size; r++) {
        struct peer *peer = &engine->peer[r];
        for (int outgoing = 0; r != cluster->rank && outgoing < 2; outgoing++)
            post(job, (struct message){outgoing ? &peer->ours : &peer->theirs, sizeof peer->ours, r,
                                       outgoing, .number = MESSAGE_COUNTS});
    }
    job_await(job, has_no_control_messages);
    transfers_release(job);
    static char nothing;
    for (int r = 0; r < cluster->size; r++) {
        const struct peer *peer = &engine->peer[r];
        for (int64_t k = peer->ours.sent; k < peer->theirs.received; k++)
            post(job, (struct message){&nothing, 1, r, true, .number = MESSAGE_DATA + k});
        for (int64_t k = peer->ours.received; k < peer->theirs.sent; k++)
            post(job, (struct message){cluster->sink, LONGEST_MESSAGE, r, false,
                                       .number = MESSAGE_DATA + k});
    }
    job_await(job, has_no_control_messages);
}

void engine_close(struct job *job)
{
    struct engine *engine = job->engine;
    struct cluster *cluster = engine->cluster;
    if (cluster->rank != OBSERVER) {
        temporaries_free(job);
        job_await(job, is_idle_or_failed);
        engine->finished = true;
        engine_attend(job);
        job_await(job, has_no_control_messages);
        if (engine->to_children.failed)
            match_unpaired_messages(job);
        job_await(job, is_idle);
        cluster->transport->end(cluster);
    }
    engine_free(job);
}
