/* The ranks that share a factorization. A null cluster is this process alone.
 *
 * Every exchange begins with an agreement on the status. So a rank that fails between two of them
 * just returns: its cluster_finish() meets the others' next agreement, and they all fail alike. */
#ifndef SPICA_RUNTIME_CLUSTER_H
#define SPICA_RUNTIME_CLUSTER_H

#include "base/numbers.h"
#include "spica/spica.h"

#include <stdbool.h>

/* This rank's place among those that have the same cores, or devices, or memory. */
struct portion {
    int index, ranks;
};

/* Its part of `total` such things: at least one, which it then shares. */
static inline int portion_count(struct portion portion, int total)
{
    return min32(total, max32(1, total / portion.ranks + (portion.index < total % portion.ranks)));
}

static inline int portion_first(struct portion portion, int total)
{
    return portion.index * (total / portion.ranks) + min32(portion.index, total % portion.ranks);
}

/* What a rank does in a job. */
struct traffic {
    double flops;
    double sent, messages;
};

/* In place of a rank: one that runs nothing, and watches the traffic of all. */
enum { OBSERVER = -1 };

struct cluster {
    int rank, size;
    struct portion node, cores, devices;
    const struct transport *transport; /* null for an observer */
    struct traffic *traffic;           /* for an observer: each rank's */
    void *sink;          /* room for any message that nobody wants, from its first job on */
    spica_status agreed; /* the latest agreement within a call */
};

static inline int cluster_rank(const struct cluster *cluster)
{
    return cluster ? cluster->rank : 0;
}

static inline int cluster_size(const struct cluster *cluster)
{
    return cluster ? cluster->size : 1;
}

/* Returns the error that is the root cause among the ranks', with its message, or else `status`. */
spica_status cluster_agree(struct cluster *cluster, spica_status status);

/* The same where a numerical failure is in a column. The least such column is the cause. */
spica_status cluster_agree_at(struct cluster *cluster, spica_status status, int32_t *column);

/* Ends a call, with one status on all ranks. */
spica_status cluster_finish(struct cluster *cluster, spica_status status);

/* Fails with the message `complaint` unless all ranks have the same hash. */
spica_status cluster_compare(struct cluster *cluster, uint64_t hash, const char *complaint);

/* Gives all ranks rank 0's bytes. */
spica_status cluster_broadcast(struct cluster *cluster, void *block, size_t bytes);

/* Gives all ranks the bits that any has set, so that each can fill in its part of some zeros. */
spica_status cluster_merge(struct cluster *cluster, void *block, size_t bytes);

/* Sets `*all` to a new array of every rank's record, or to null on failure. */
spica_status cluster_collect(struct cluster *cluster, const void *record, size_t bytes, void **all);

/* Copies a block of rank `from` into one of rank 0. Only those two call it, and nothing may fail
 * between an agreement and this. */
void cluster_hand_in(struct cluster *cluster, int from, const void *block, void *to, size_t bytes);

#endif
