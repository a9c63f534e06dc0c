/* LDL^T's contributions on their way to a parent on another rank.
 *
 * A header goes first, since delays decide the sizes. From it the parent's rank builds as much of
 * the child as assembly and the solves look at, and receives the contribution into that. */
#ifndef SPICA_LIB_LDLT_TRANSFER_H
#define SPICA_LIB_LDLT_TRANSFER_H

#include "lib/ldlt/front.h"

/* Where the headers from one rank arrive, one at a time. */
struct inbox {
    struct front_event arrival;
    int32_t expected;
    struct contribution_header header;
    struct data data;
};

/* Counts the headers that each rank will send, and waits for the first of each. */
void inboxes_open(const struct ldlt_driver *driver);
void inboxes_close(const struct ldlt_driver *driver);

/* Sends a unit that has chosen all its pivots. Its event `shipped` follows. */
void send_contribution(const struct ldlt_driver *driver, int32_t u);

/* Answers a header from a rank. The unit's event `landed` follows. */
void receive_contribution(const struct ldlt_driver *driver, int rank);

#endif
