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

/* For a unit that has a parent and has chosen all its pivots: whether the parent's home is here. If
 * it is not, this sends the unit's contribution block there. */
bool reaches_parent(const struct ldlt_driver *driver, int32_t u);

/* Answers an event of a transfer. Returns true if the contribution block of the unit
 * `event->subject` has now arrived here. */
bool transfer_answer(const struct ldlt_driver *driver, const struct front_event *event);

#endif
