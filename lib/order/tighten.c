/* Improves a vertex separator. The separator of least weight within a band around the present one
 * is a minimum vertex cut, which a maximum flow finds exactly; see Ashcraft and Liu, "Applications
 * of the Dulmage-Mendelsohn decomposition and network flow to graph bisection improvement" (1998).
 * Refinement that moves one vertex at a time, as SCOTCH's does, misses it on unstructured
 * meshes. */
#include "base/memory.h"
#include "base/status.h"
#include "lib/order/flow.h"
#include "lib/order/pieces.h"

#include <math.h>
#include <string.h>

/* The band takes from each half at most BAND times the separator's weight, and leaves in each at
 * least KEPT times the weight of the lighter half. There are up to ROUNDS rounds, which go on while
 * each brings badness() below GAIN times what it was. */
enum { BAND = 2, ROUNDS = 3 };
static const double KEPT = 0.7;
static const double GAIN = 0.99;

/* Where a vertex lies: outside the piece, in one of its halves, or in the separator (BETWEEN). */
enum side { OUTSIDE, LEFT, RIGHT, BETWEEN, SIDES };

struct cut {
    const struct narrow_graph *graph;
    struct piece piece;
    unsigned char *side; /* for each vertex of the graph */
    double weight[SIDES];

    /* The band is band[0] to band[size - 1]. Its vertex k becomes two nodes of the network: arcs
     * enter at 2k and leave from 2k + 1, and the arc between the two has the vertex's weight as its
     * capacity. */
    int32_t size;
    int32_t *band;
    int32_t *place; /* for each vertex of the graph, 1 + k, or 0 if it is not in the band */
};

/* The cost of a separator, which is to be minimized. It rewards balanced halves, so that the
 * separator does not just slide to where the piece is thin. */
static double badness(const double weight[SIDES])
{
    return weight[BETWEEN] / sqrt(weight[LEFT] * weight[RIGHT]);
}

static void join_band(struct cut *cut, int32_t v)
{
    cut->band[cut->size++] = v;
    cut->place[v] = cut->size;
}

/* Grows a new band from the separator, breadth first. Returns a bound on the arcs of its
 * network. */
static int64_t grow_band(struct cut *cut)
{
    const struct narrow_graph *graph = cut->graph;
    const double kept = KEPT * fmin(cut->weight[LEFT], cut->weight[RIGHT]);
    const double most = BAND * cut->weight[BETWEEN];
    double allowed[SIDES] = {[LEFT] = fmin(most, cut->weight[LEFT] - kept),
                             [RIGHT] = fmin(most, cut->weight[RIGHT] - kept)};
    while (cut->size > 0)
        cut->place[cut->band[--cut->size]] = 0;
    for (int32_t k = 0; k < cut->piece.size; k++)
        if (cut->side[cut->piece.vertices[k]] == BETWEEN)
            join_band(cut, cut->piece.vertices[k]);
    int64_t arcs = 0;
    for (int32_t k = 0; k < cut->size; k++) {
        const int32_t v = cut->band[k];
        arcs += 2 * (int64_t)(graph->start[v + 1] - graph->start[v] + 1);
        for (int32_t e = graph->start[v]; e < graph->start[v + 1]; e++) {
            const int32_t w = graph->adjacent[e];
            if (cut->place[w] == 0 && allowed[cut->side[w]] >= weight_at(graph, w)) {
                allowed[cut->side[w]] -= weight_at(graph, w);
                join_band(cut, w);
            }
        }
    }
    return arcs;
}

static void add_arc(struct network *network, int32_t from, int32_t to, int32_t room)
{
    const int32_t forward = network->next[from]++;
    const int32_t back = network->next[to]++;
    network->arc[forward] = (struct arc){to, back, room};
    network->arc[back] = (struct arc){from, forward, 0};
}

/* Builds the band's network. A vertex with a left neighbour outside the band has a source as its
 * entry node, and one with such a right neighbour has a sink as its exit node. The graph's edges
 * get unlimited capacity, so a minimum cut consists of vertices. */
static void build_network(const struct cut *cut, struct network *network)
{
    const struct narrow_graph *graph = cut->graph;
    for (int32_t k = 0; k < cut->size; k++) {
        int32_t degree = 1;
        for (int32_t e = graph->start[cut->band[k]]; e < graph->start[cut->band[k] + 1]; e++) {
            const int32_t w = graph->adjacent[e];
            if (cut->place[w] > 0)
                degree++;
            else if (cut->side[w] == LEFT)
                network->role[2 * k] = ROLE_SOURCE;
            else if (cut->side[w] == RIGHT)
                network->role[2 * k + 1] = ROLE_SINK;
        }
        for (int32_t node = 2 * k; node < 2 * k + 2; node++) {
            network->next[node] = network->start[node];
            network->start[node + 1] = network->start[node] + degree;
        }
    }
    for (int32_t k = 0; k < cut->size; k++) {
        add_arc(network, 2 * k, 2 * k + 1, weight_at(graph, cut->band[k]));
        for (int32_t e = graph->start[cut->band[k]]; e < graph->start[cut->band[k] + 1]; e++)
            if (cut->place[graph->adjacent[e]] > 0)
                add_arc(network, 2 * k + 1, 2 * (cut->place[graph->adjacent[e]] - 1), INT32_MAX);
    }
}

/* The side of the band's vertex k after network_reach(from). The vertex is in the separator if the
 * search reached the nearer of its two nodes but not the farther. */
static enum side side_in(const struct network *network, enum role from, int32_t k)
{
    const bool entered = network->level[2 * k + (from == ROLE_SINK)] >= 0;
    const bool crossed = network->level[2 * k + (from == ROLE_SOURCE)] >= 0;
    if (entered && !crossed)
        return BETWEEN;
    return crossed == (from == ROLE_SOURCE) ? LEFT : RIGHT;
}

/* Adopts the minimum cut nearest to the sources, or to the sinks, if it is better than the present
 * separator, and returns whether it did. The network must carry a maximum flow. */
static bool try_cut(struct cut *cut, struct network *network, enum role from)
{
    network_reach(network, from);
    double weight[SIDES];
    memcpy(weight, cut->weight, sizeof weight);
    for (int32_t k = 0; k < cut->size; k++) {
        weight[cut->side[cut->band[k]]] -= weight_at(cut->graph, cut->band[k]);
        weight[side_in(network, from, k)] += weight_at(cut->graph, cut->band[k]);
    }
    if (!(badness(weight) < badness(cut->weight)))
        return false;
    memcpy(cut->weight, weight, sizeof weight);
    for (int32_t k = 0; k < cut->size; k++)
        cut->side[cut->band[k]] = side_in(network, from, k);
    return true;
}

static spica_status tighten(struct cut *cut)
{
    for (int round = 0; round < ROUNDS; round++) {
        const double before = badness(cut->weight);
        const int64_t arcs = grow_band(cut);
        if (arcs > INT32_MAX)
            break;
        struct network network;
        const spica_status status = network_create(&network, 2 * cut->size, (int32_t)arcs);
        if (status == SPICA_OK) {
            build_network(cut, &network);
            network_saturate(&network);
            try_cut(cut, &network, ROLE_SOURCE);
            try_cut(cut, &network, ROLE_SINK);
        }
        network_free(&network);
        TRY(status);
        if (!(badness(cut->weight) < GAIN * before))
            break;
    }
    return SPICA_OK;
}

/* Permutes the piece into left half, right half and separator, with `band` as workspace. */
static void gather(struct cut *cut, int32_t ends[2])
{
    int32_t count = 0;
    for (enum side side = LEFT; side <= BETWEEN; side++) {
        for (int32_t k = 0; k < cut->piece.size; k++)
            if (cut->side[cut->piece.vertices[k]] == side)
                cut->band[count++] = cut->piece.vertices[k];
        if (side != BETWEEN)
            ends[side - LEFT] = count;
    }
    memcpy(cut->piece.vertices, cut->band, count * sizeof *cut->band);
}

spica_status tighten_separator(const struct narrow_graph *graph, struct piece piece,
                               int32_t ends[2])
{
    struct cut cut = {graph, piece, allocate_zeroed(graph->n, 1),
                      .band = allocate(piece.size, sizeof(int32_t)),
                      .place = allocate_zeroed(graph->n, sizeof(int32_t))};
    spica_status status = cut.side && cut.band && cut.place ? SPICA_OK : SPICA_ERROR_MEMORY;
    for (int32_t k = 0; status == SPICA_OK && k < piece.size; k++) {
        const int32_t v = piece.vertices[k];
        cut.side[v] = k < ends[0] ? LEFT : k < ends[1] ? RIGHT : BETWEEN;
        cut.weight[cut.side[v]] += weight_at(graph, v);
    }
    if (status == SPICA_OK)
        status = tighten(&cut);
    if (status == SPICA_OK)
        gather(&cut, ends);
    free(cut.side);
    free(cut.band);
    free(cut.place);
    return status;
}
