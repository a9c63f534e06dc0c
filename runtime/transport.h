/* What a cluster needs of MPI. Only a program that makes a cluster links the code behind this. */
#ifndef SPICA_RUNTIME_TRANSPORT_H
#define SPICA_RUNTIME_TRANSPORT_H

#include "runtime/cluster.h"

/* The head of whatever waits for a message. It is told on another thread. */
struct completion {
    void (*done)(struct completion *completion);
};

/* One end of a transfer. It goes once both ends are posted, and may be shorter than its room. */
struct message {
    void *start;
    size_t bytes;
    int peer;
    bool outgoing;
    int64_t number; /* the same at both ends, and new to this job in that direction */
    int priority;
    struct completion *completion;
};

struct transport {
    /* Between jobs, on the calling thread. */
    void (*least)(const struct cluster *cluster, int64_t *values, int count);
    void (*broadcast)(const struct cluster *cluster, int root, void *block, size_t bytes);
    void (*merge)(const struct cluster *cluster, void *block, size_t bytes);
    void (*send)(const struct cluster *cluster, int to, const void *block, size_t bytes);
    void (*receive)(const struct cluster *cluster, int from, void *block, size_t bytes);

    /* Within a job that has entered StarPU. A message may wait up to `patience` seconds for its
     * next step. Any thread may post, and all messages are done before the end. */
    void (*begin)(const struct cluster *cluster, double polling_interval);
    void (*post)(const struct cluster *cluster, struct message message);
    void (*end)(const struct cluster *cluster);
};

#endif
