/* LDL^T's contributions on their way to a parent on another rank.
 *
 * A manifest goes first, since delays decide the sizes. From it the parent's rank builds as much of
 * the child as assembly and the solves look at, and receives the contribution into that. */
#ifndef SPICA_LIB_LDLT_TRANSFER_H
#define SPICA_LIB_LDLT_TRANSFER_H

#include "lib/ldlt/front.h"

/* Where the manifests from one rank arrive, one at a time. */
struct inbox {
    struct front_event arrival;
    int32_t expected;
    struct manifest manifest;
    struct data data;
};

/* Counts the manifests that each rank will send, and waits for the first of each. */
void inboxes_open(const struct flow *flow);
void inboxes_close(const struct flow *flow);

/* Sends a unit that has chosen all its pivots. Its event `shipped` follows. */
void ship(const struct flow *flow, int32_t u);

/* Answers a manifest from a rank. The unit's event `landed` follows. */
void unship(const struct flow *flow, int rank);

#endif
