/* Maximum flows and minimum cuts in a network with several sources and sinks. */
#ifndef SPICA_LIB_ORDER_FLOW_H
#define SPICA_LIB_ORDER_FLOW_H

#include "spica/spica.h"

#include <stdbool.h>

enum role { ROLE_INNER, ROLE_SOURCE, ROLE_SINK };

struct arc {
    int32_t to;
    int32_t mate; /* the index of the reverse arc */
    int32_t room; /* the residual capacity */
};

/* The arcs that leave node v are arc[start[v]] to arc[start[v + 1] - 1], and role[v] is its enum
 * role. Sources and sinks have no limit on their supply or demand. */
struct network {
    int32_t nodes;
    int32_t *start;
    struct arc *arc;
    unsigned char *role;

    int32_t *level, *next, *list; /* workspace, each with an item for each node */
};

/* Allocates a network of `nodes` nodes and up to `arcs` arcs, reverse arcs included. `start` and
 * `role` are zeroed; the caller fills them and `arc`. The caller calls network_free(), after a
 * failure too. */
spica_status network_create(struct network *network, int32_t nodes, int32_t arcs);
void network_free(struct network *network);

/* Sends a maximum flow from the sources to the sinks, and leaves the residual capacities in the
 * arcs. */
void network_saturate(struct network *network);

/* A breadth-first search along the arcs with residual capacity. Sets level[v] to the distance of v
 * from the sources or, if `from` is ROLE_SINK, to the sinks, and to -1 if there is no path. After
 * network_saturate(), the nodes reached are one side of a minimum cut. Returns whether a path joins
 * a source to a sink. */
bool network_reach(struct network *network, enum role from);

#endif
