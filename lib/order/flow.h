/* Maximum flow, by shortest augmenting paths in layers. */
#ifndef SPICA_LIB_ORDER_FLOW_H
#define SPICA_LIB_ORDER_FLOW_H

#include "spica/spica.h"

#include <stdbool.h>

enum role { ROLE_INNER, ROLE_SOURCE, ROLE_SINK };

struct arc {
    int32_t to;
    int32_t mate; /* the arc back */
    int32_t room; /* capacity not yet used */
};

/* The arcs of node v are arc[start[v]] to arc[start[v + 1] - 1]. Sources and sinks are unlimited.
 */
struct network {
    int32_t nodes;
    int32_t *start;
    struct arc *arc;
    unsigned char *role;

    int32_t *level, *next, *list; /* one for each node */
};

/* With room for `arcs`, and `start` and `role` zeroed. Free it after a failure too. */
spica_status network_create(struct network *network, int32_t nodes, int32_t arcs);
void network_free(struct network *network);

void network_saturate(struct network *network);

/* Sets level[v] >= 0 for the nodes that still have a path with room from a source or, for
 * ROLE_SINK, to a sink. After saturation, they are one side of a minimum cut. Returns whether a
 * path joins a source to a sink. */
bool network_reach(struct network *network, enum role from);

#endif
