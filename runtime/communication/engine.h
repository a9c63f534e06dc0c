/* What a job on several ranks has beyond its tasks: the data that travels, and the way out of a
 * failure.
 *
 * Two ranks post their transfers in the same order, so a transfer's number is its place in that
 * order. A rank that fails stops where it is. Once all have heard of it, they tell each other how
 * far they came, and make up the missing ends with dummies. */
#ifndef SPICA_RUNTIME_COMMUNICATION_ENGINE_H
#define SPICA_RUNTIME_COMMUNICATION_ENGINE_H

#include "runtime/backends.h"
#include "runtime/transport.h"

/* The first numbers between two ranks. */
enum { MESSAGE_VOTE, MESSAGE_COUNTS, MESSAGE_DATA };

/* Longer data goes in several messages. */
enum { LONGEST_MESSAGE = 8 << 20 };

struct message_counts {
    int64_t sent, received;
};

struct peer {
    struct message_counts ours, theirs;
};

/* One rank's word to its neighbour in a binary tree: whether any rank that it speaks for failed. */
struct vote {
    struct completion completion;
    struct job *job;
    int32_t failed;
    bool passed; /* it has been posted if it is ours, and has arrived if it is theirs */
};

struct engine {
    struct completion completion; /* of the messages that nothing else waits for */
    struct job *job;
    struct cluster *cluster;
    struct peer *peer;

    /* The copies that have been delivered, as an open hash table. */
    uint64_t *delivered;
    int64_t deliveries, slots;

    struct temporary *temporaries;
    bool finished; /* this rank has nothing left to do */
    struct vote to_parent, to_children;

    /* Under the job's lock. */
    struct vote from_parent, from_child[2];
    int64_t control_messages;  /* messages under way that carry no data */
    int64_t returning;         /* bytes of temporary buffers that only wait for their last tasks */
    struct transfer *withheld; /* sends that became ready after a failure */
    bool all_know;             /* of that failure */
};

/* Posts a transfer at this point of the flow. */
void transfer_post(struct task_attributes attributes, struct data *data, int peer, bool outgoing);

/* Sends what has been withheld, and withholds no more. */
void transfers_release(struct job *job);

/* Gives the data memory, until data_free_temporary(). False if that has failed the job. */
bool temporary_take(struct job *job, struct data *data);
void temporaries_free(struct job *job);

#endif
