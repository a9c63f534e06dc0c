/* The operations that a cluster needs from MPI, as a table of functions. Only a program that makes
 * a cluster links the code behind the table. */
#ifndef SPICA_RUNTIME_TRANSPORT_H
#define SPICA_RUNTIME_TRANSPORT_H

#include "runtime/cluster.h"

/* The first member of any struct that waits for a message. `done` is called on another thread. */
struct completion {
    void (*done)(struct completion *completion);
};

/* The sending or the receiving end of a message. The message moves once both ends are posted, and
 * may be shorter than the receiver's `bytes`. */
struct message {
    void *start;
    size_t bytes;
    int peer; /* the rank at the other end */
    bool outgoing;
    int64_t number; /* the same at both ends; unique within a job, a peer and a direction */
    int priority;
    struct completion *completion;
};

struct transport {
    /* Blocking calls, between jobs and on the calling thread. `least` is an in-place all-reduce by
     * minimum, and `merge` one by bitwise OR. */
    void (*least)(const struct cluster *cluster, int64_t *values, int count);
    void (*broadcast)(const struct cluster *cluster, int root, void *block, size_t bytes);
    void (*merge)(const struct cluster *cluster, void *block, size_t bytes);
    void (*send)(const struct cluster *cluster, int to, const void *block, size_t bytes);
    void (*receive)(const struct cluster *cluster, int from, void *block, size_t bytes);

    /* Within a job that has entered StarPU. A message may wait up to `polling_interval` seconds for
     * its next step. Any thread may post, and all messages must be done before `end`. */
    void (*begin)(const struct cluster *cluster, double polling_interval);
    void (*post)(const struct cluster *cluster, struct message message);
    void (*end)(const struct cluster *cluster);
};

#endif
