/* The communication engine of a job on several ranks: it moves data between them, and ends the job
 * cleanly on all after a failure on any.
 *
 * Two ranks post their transfers in the same order, so a message's number is its position in that
 * order. A rank that fails stops posting. Once all have heard of the failure, they tell each other
 * how many messages they posted, and match the unpaired ones with dummies. */
#ifndef SPICA_RUNTIME_COMMUNICATION_ENGINE_H
#define SPICA_RUNTIME_COMMUNICATION_ENGINE_H

#include "runtime/backends.h"
#include "runtime/transport.h"

/* The message numbers between two ranks: two for termination, and data from MESSAGE_DATA on. */
enum { MESSAGE_VOTE, MESSAGE_COUNTS, MESSAGE_DATA };

/* In bytes. Longer data goes in several messages. */
enum { LONGEST_MESSAGE = 8 << 20 };

struct message_counts {
    int64_t sent, received;
};

/* The data messages that this rank and one other have each posted between them. `theirs` is known
 * only after a failure. */
struct peer {
    struct message_counts ours, theirs;
};

/* A rank's message to its neighbour in a binary tree of the ranks: whether any rank that it speaks
 * for has failed. See termination.c. */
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
    struct peer *peer; /* one for each rank */

    /* The pairs of a data version and a rank that has received it, in an open-addressing hash table
     * with `deliveries` keys in `slots` slots. */
    uint64_t *delivered;
    int64_t deliveries, slots;

    struct temporary *temporaries; /* the list of temporary buffers in use */
    bool finished;                 /* this rank has nothing left to do */
    struct vote to_parent, to_children;

    /* Under the job's lock. */
    struct vote from_parent, from_child[2];
    int64_t control_messages;  /* messages under way that carry no data */
    int64_t returning;         /* bytes of temporary buffers that only wait for their last tasks */
    struct transfer *withheld; /* sends that became ready after a failure */
    bool all_know;             /* all ranks know of the failure, so sends are no longer withheld */
};

/* Posts a send to, or a receive from, the rank `peer` at this point of the flow. It does nothing
 * once the job has failed. */
void transfer_post(struct task_attributes attributes, struct data *data, int peer, bool outgoing);

/* Posts the sends that were withheld after a failure, and withholds no more. */
void transfers_release(struct job *job);

/* Gives the data a temporary buffer, until data_free_temporary(). It may wait for other buffers to
 * be freed. If memory is short, it fails the job and returns false. */
bool temporary_take(struct job *job, struct data *data);

/* Calls data_free_temporary() on all data that still has a buffer. */
void temporaries_free(struct job *job);

#endif
