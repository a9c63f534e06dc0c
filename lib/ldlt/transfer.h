/* Moves a contribution block of LDL^T, with its delayed columns, to a parent on another rank.
 *
 * A header goes first, since delays decide the sizes. From it the parent's rank rebuilds as much of
 * the child's layout as the assembly and the solves read, and receives the contribution into
 * that. */
#ifndef SPICA_LIB_LDLT_TRANSFER_H
#define SPICA_LIB_LDLT_TRANSFER_H

#include "lib/ldlt/front.h"

/* Where the headers from one rank arrive, one at a time. */
struct inbox {
    struct front_event arrival;
    int32_t expected; /* the headers for which no receive has been posted yet */
    struct contribution_header header;
    struct data data; /* `header`, as data to receive into */
};

/* At the start of a job: counts the headers that each rank will send, and posts the receive for the
 * first from each. It does not wait. */
void inboxes_open(const struct ldlt_driver *driver);

/* After the job, failed or not: drops the inboxes' handles and zeroes them. */
void inboxes_close(const struct ldlt_driver *driver);

/* Returns whether the parent of unit u is on this rank. If it is not, this starts to send the
 * unit's contribution there, and EVENT_SENT follows. The unit must have a parent, and have chosen
 * all its pivots. */
bool reaches_parent(const struct ldlt_driver *driver, int32_t u);

/* Handles EVENT_SENT, EVENT_HEADER or EVENT_ARRIVED. Returns true if the contribution of the unit
 * `event->subject` has now arrived on this rank. */
bool transfer_answer(const struct ldlt_driver *driver, const struct front_event *event);

#endif
