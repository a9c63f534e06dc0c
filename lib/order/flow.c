/* Computes a maximum flow by Dinic's algorithm (1970). Each phase gives the nodes levels by a
 * breadth-first search of the residual network, then augments along paths that rise one level with
 * each arc until none is left. */
#include "lib/order/flow.h"

#include "base/memory.h"
#include "base/numbers.h"

spica_status network_create(struct network *network, int32_t nodes, int32_t arcs)
{
    *network = (struct network){.nodes = nodes,
                                .start = allocate_zeroed(4 * (int64_t)nodes + 1, sizeof(int32_t)),
                                .arc = allocate(arcs, sizeof(struct arc)),
                                .role = allocate_zeroed(nodes, 1)};
    if (!network->start || !network->arc || !network->role)
        return SPICA_ERROR_MEMORY;
    network->level = network->start + nodes + 1;
    network->next = network->level + nodes;
    network->list = network->next + nodes;
    return SPICA_OK;
}

void network_free(struct network *network)
{
    free(network->start);
    free(network->arc);
    free(network->role);
}

bool network_reach(struct network *network, enum role from)
{
    int32_t *level = network->level;
    int32_t tail = 0;
    bool joined = false;
    for (int32_t v = 0; v < network->nodes; v++) {
        level[v] = network->role[v] == from ? 0 : -1;
        if (level[v] == 0)
            network->list[tail++] = v;
    }
    for (int32_t head = 0; head < tail; head++) {
        const int32_t v = network->list[head];
        joined |= network->role[v] != from && network->role[v] != ROLE_INNER;
        for (int32_t a = network->start[v]; a < network->start[v + 1]; a++) {
            const struct arc *arc = &network->arc[a];
            if (level[arc->to] < 0 &&
                (from == ROLE_SOURCE ? arc : &network->arc[arc->mate])->room > 0) {
                level[arc->to] = level[v] + 1;
                network->list[tail++] = arc->to;
            }
        }
    }
    return joined;
}

/* Sends as much flow as fits along the path whose `length` arcs are in `list`. */
static void augment(struct network *network, int32_t length)
{
    int32_t flow = INT32_MAX;
    for (int32_t k = 0; k < length; k++)
        flow = min32(flow, network->arc[network->list[k]].room);
    for (int32_t k = 0; k < length; k++) {
        struct arc *arc = &network->arc[network->list[k]];
        arc->room -= flow;
        network->arc[arc->mate].room += flow;
    }
}

/* Augments along paths of rising levels from one source, depth first, until it has none left.
 * next[v] is the first arc of v that is still worth trying. A node that leads to no sink gets the
 * level -1, so that it is not visited again in this phase. */
static void drain(struct network *network, int32_t source)
{
    int32_t *level = network->level;
    for (int32_t v = source, length = 0; level[source] == 0;) {
        int32_t *a = &network->next[v];
        while (*a < network->start[v + 1] &&
               (network->arc[*a].room == 0 || level[network->arc[*a].to] != length + 1))
            ++*a;
        if (network->role[v] == ROLE_SINK) {
            augment(network, length);
            length = 0;
        } else if (*a < network->start[v + 1]) {
            network->list[length++] = *a;
        } else {
            level[v] = -1;
            length = max32(0, length - 1);
        }
        v = length > 0 ? network->arc[network->list[length - 1]].to : source;
    }
}

void network_saturate(struct network *network)
{
    while (network_reach(network, ROLE_SOURCE)) {
        for (int32_t v = 0; v < network->nodes; v++)
            network->next[v] = network->start[v];
        for (int32_t v = 0; v < network->nodes; v++)
            if (network->role[v] == ROLE_SOURCE)
                drain(network, v);
    }
}
