/* The MPI ranks that share a factorization, and collective operations on them. A null cluster is
 * this process alone. All ranks must call each function that returns a status.
 *
 * Every exchange begins with an agreement on the status. So a rank that fails between two exchanges
 * just returns: its cluster_finish() meets the others' next agreement, and they all fail alike. */
#ifndef SPICA_RUNTIME_CLUSTER_H
#define SPICA_RUNTIME_CLUSTER_H

#include "base/numbers.h"
#include "spica/spica.h"

#include <stdbool.h>

/* This rank's index among the `ranks` that share the same cores, devices or memory. */
struct portion {
    int index, ranks;
};

/* How many of `total` cores or devices this rank gets. If the ranks outnumber them, it gets one,
 * which it shares. */
static inline int portion_count(struct portion portion, int total)
{
    return min32(total, max32(1, total / portion.ranks + (portion.index < total % portion.ranks)));
}

/* The index of the first of those. Ranks that outnumber them take them in turn. */
static inline int portion_first(struct portion portion, int total)
{
    if (total > 0 && total < portion.ranks)
        return portion.index % total;
    return portion.index * (total / portion.ranks) + min32(portion.index, total % portion.ranks);
}

/* The flops that a rank does in a job, and the bytes and messages that it sends. */
struct traffic {
    double flops;
    double sent, messages;
};

/* In place of a rank: a process that walks the task flow without running it, and counts the traffic
 * of every rank. It serves to predict a run without MPI. */
enum { OBSERVER = -1 };

struct cluster {
    int rank, size;
    struct portion node, cores, devices; /* among the ranks on this machine */
    const struct transport *transport;   /* null for an observer */
    struct traffic *traffic;             /* for an observer: each rank's */
    void *sink; /* receives the messages discarded after a failure; allocated by the first job */
    spica_status agreed; /* the result of the latest agreement within a call */
};

static inline int cluster_rank(const struct cluster *cluster)
{
    return cluster ? cluster->rank : 0;
}

static inline int cluster_size(const struct cluster *cluster)
{
    return cluster ? cluster->size : 1;
}

/* If any rank passes an error, returns on all ranks the one that is the root cause, and sets its
 * message. Otherwise returns this rank's `status`. */
spica_status cluster_agree(struct cluster *cluster, spica_status status);

/* The same, where `*column` locates a numerical failure. The least such column is the cause, and
 * all ranks receive it. */
spica_status cluster_agree_at(struct cluster *cluster, spica_status status, int32_t *column);

/* Ends a collective call, so that it fails on all ranks or on none. A failure that the ranks have
 * already agreed on is not exchanged again. */
spica_status cluster_finish(struct cluster *cluster, spica_status status);

/* Fails with the message `complaint` unless all ranks have the same hash. */
spica_status cluster_compare(struct cluster *cluster, uint64_t hash, const char *complaint);

/* Copies rank 0's block to all ranks. */
spica_status cluster_broadcast(struct cluster *cluster, void *block, size_t bytes);

/* Replaces each rank's block by the bitwise OR of all. If each fills in its own part of a zeroed
 * block, all get the whole. */
spica_status cluster_merge(struct cluster *cluster, void *block, size_t bytes);

/* Sets `*all` to a new array of every rank's record, which the caller frees, or to null on
 * failure. */
spica_status cluster_collect(struct cluster *cluster, const void *record, size_t bytes, void **all);

/* Copies `block` on rank `from` to `to` on rank 0. Only those two ranks call it. It makes no
 * agreement, so nothing may fail between the last agreement and this call. */
void cluster_hand_in(struct cluster *cluster, int from, const void *block, void *to, size_t bytes);

#endif
