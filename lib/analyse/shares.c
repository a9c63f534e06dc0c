/* Shares the nodes above the pruning line among the devices. A node is either owned by one device,
 * or dealt to several by block columns, or left alone.
 *
 * Where the cores take the subtrees, it is a proportional mapping like that of owners.c. The units
 * are laid along an axis, on which each device has length 1, and each is as long as its cost. A
 * node belongs to the device that has the middle of its subtree. But a node at the end of a chain
 * that is too long for one device is dealt to all those under it, and takes no length of its own.
 */
#include "base/memory.h"
#include "lib/analyse/plan.h"

#include <math.h>

/* What a device spends beside the flops of its updates, in such flops: on each entry of L, which is
 * cleared and solved for, and on each entry of a contribution block, which is scattered. */
enum { DEVICE_COST_OF_ENTRY = 800, DEVICE_COST_OF_CONTRIBUTION = 200 };

/* The longest chain of nodes that is not dealt, as a share of one device's work. */
static const double LONGEST_CHAIN = 0.6;

/* How far the interval of such a node must reach into a device's for that to get some of it. */
static const double LEAST_OVERLAP = 0.3;

/* A unit and the units under it. One more of these stands for the whole forest. */
struct branch {
    double own;     /* what the unit itself costs a device */
    double cost;    /* of them all */
    double chain;   /* the cost of the longest chain from a leaf to the unit */
    double above;   /* that of the chain from the unit to its root */
    double end;     /* of the part of its interval that no child has taken yet */
    double density; /* the length that a child gets for each flop of its cost */
    double start;   /* the cost that its device gets through before it starts on the unit */
};

/* A unit, and what it is sorted by. Ties keep the postorder. */
struct turn {
    double key;
    int32_t unit;
};

struct sharer {
    struct plan *plan;
    const struct tree *tree;
    int devices;
    struct branch *branch;
    struct turn *turn;
    double *done; /* for each lane (see lane_of()), the cost so far */
};

static struct branch *parent_of(const struct sharer *sharer, int32_t u)
{
    const int32_t parent = sharer->plan->unit[u].parent;
    return &sharer->branch[parent < 0 ? sharer->plan->units : parent];
}

/* A subtree costs a device only the assembly of its roots. */
static double device_cost(const struct tree *tree, const struct unit *unit)
{
    double cost = 0;
    for (const struct node *node = tree->node + unit->first_root;
         node < tree->node + unit->nodes.end; node++) {
        if (is_root_of(unit->nodes, node))
            cost += DEVICE_COST_OF_CONTRIBUTION * (double)triangle_size(contribution_rows(node));
        if (!unit->pruned && !tree_keeps(tree, unit->nodes.first))
            cost += trapezoid_flops(node->rows, node->columns) +
                    DEVICE_COST_OF_ENTRY * (double)trapezoid_size(node->rows, node->columns);
    }
    return cost;
}

static void measure_branches(const struct sharer *sharer)
{
    for (int32_t u = 0; u < sharer->plan->units; u++) {
        struct branch *own = &sharer->branch[u], *parent = parent_of(sharer, u);
        own->own = device_cost(sharer->tree, &sharer->plan->unit[u]);
        own->cost += own->own;
        own->chain += own->own;
        parent->cost += own->cost;
        parent->chain = fmax(parent->chain, own->chain);
    }
}

/* Gives a node above the pruning line to some devices, unless it is the Schur block. */
static void give_node(const struct tree *tree, struct unit *unit, struct range devices)
{
    if (tree_keeps(tree, unit->nodes.first))
        return;
    unit->devices = devices;
    unit->device = range_size(devices) == 1 ? devices.first : ANY_DEVICE;
}

/* Places a unit whose interval starts at `first`, and sets what is left of that for its children.
 */
static void place_unit(const struct sharer *sharer, int32_t u, double first)
{
    struct unit *unit = &sharer->plan->unit[u];
    struct branch *own = &sharer->branch[u];
    const double chain = own->chain * sharer->branch[sharer->plan->units].density;
    const struct range spanned = {(int32_t)(first + LEAST_OVERLAP),
                                  (int32_t)ceil(own->end - LEAST_OVERLAP)};
    const int32_t device = min32(sharer->devices - 1, (int32_t)((first + own->end) / 2));
    if (unit->pruned) {
        if (unit->parent >= 0 && is_owned(&sharer->plan->unit[unit->parent]))
            unit->devices = sharer->plan->unit[unit->parent].devices;
    } else if (chain > LONGEST_CHAIN && range_size(spanned) > 1) {
        give_node(sharer->tree, unit, spanned);
        own->density *= own->cost / fmax(1, own->cost - own->own);
    } else {
        give_node(sharer->tree, unit, (struct range){device, device + 1});
        if (own->end <= device + 1) /* otherwise its own work takes the start of its interval */
            own->end -= own->own * own->density;
    }
}

/* Goes from the roots down, and so meets siblings last to first. */
static void deal_intervals(const struct sharer *sharer)
{
    struct branch *forest = &sharer->branch[sharer->plan->units];
    forest->end = sharer->devices;
    forest->density = forest->end / fmax(1, forest->cost);
    for (int32_t u = sharer->plan->units - 1; u >= 0; u--) {
        struct branch *own = &sharer->branch[u], *parent = parent_of(sharer, u);
        own->above = parent->above + own->own;
        own->end = parent->end;
        own->density = parent->density;
        parent->end -= own->cost * own->density;
        place_unit(sharer, u, parent->end);
    }
}

static int by_key(const void *left, const void *right)
{
    const struct turn *a = left, *b = right;
    return a->key != b->key ? (a->key > b->key ? 1 : -1) : a->unit - b->unit;
}

/* The device that a unit's work is for, or the number of devices if there is no single one. */
static int lane_of(const struct sharer *sharer, int32_t u)
{
    const int device = device_served(&sharer->plan->unit[u]);
    return device == ANY_DEVICE ? sharer->devices : device;
}

/* The cost that a unit adds to its lane. */
static double lane_cost(const struct sharer *sharer, int32_t u)
{
    return is_dealt(&sharer->plan->unit[u]) ? 0 : sharer->branch[u].own;
}

/* Sets each unit's `start` as if its device never waited. A device takes first those of its
 * subtrees that have the longest chain above them, which other devices will be waiting for. */
static void order_lanes(const struct sharer *sharer)
{
    const struct plan *plan = sharer->plan;
    struct turn *turn = sharer->turn;
    for (int32_t u = plan->units - 1; u >= 0; u--) {
        const int32_t parent = plan->unit[u].parent;
        const bool continues = parent >= 0 && lane_of(sharer, parent) == lane_of(sharer, u);
        turn[u] = (struct turn){continues ? turn[parent].key : -parent_of(sharer, u)->above, u};
    }
    qsort(turn, plan->units, sizeof *turn, by_key);
    for (const struct turn *at = turn; at < turn + plan->units; at++) {
        sharer->branch[at->unit].start = sharer->done[lane_of(sharer, at->unit)];
        sharer->done[lane_of(sharer, at->unit)] += lane_cost(sharer, at->unit);
    }
}

/* Interleaves the lanes in the plan's sequence, with each unit after its children. */
static void merge_lanes(const struct sharer *sharer)
{
    struct plan *plan = sharer->plan;
    for (int32_t u = 0; u < plan->units; u++) {
        const double start = sharer->branch[u].start;
        struct branch *parent = parent_of(sharer, u);
        parent->start = fmax(parent->start, start + lane_cost(sharer, u));
        sharer->turn[u] = (struct turn){start, u};
    }
    qsort(sharer->turn, plan->units, sizeof *sharer->turn, by_key);
    for (int32_t t = 0; t < plan->units; t++)
        plan->sequence[t] = sharer->turn[t].unit;
}

spica_status plan_share_nodes(struct plan *plan, const struct tree *tree, int devices)
{
    const struct sharer sharer = {plan,
                                  tree,
                                  devices,
                                  allocate_zeroed(plan->units + 1, sizeof *sharer.branch),
                                  allocate(plan->units, sizeof *sharer.turn),
                                  allocate_zeroed(devices + 1, sizeof *sharer.done)};
    plan->sequence = allocate(plan->units, sizeof *plan->sequence);
    const bool has_room = sharer.branch && sharer.turn && sharer.done && plan->sequence;
    if (has_room) {
        measure_branches(&sharer);
        deal_intervals(&sharer);
        order_lanes(&sharer);
        merge_lanes(&sharer);
    }
    free(sharer.branch);
    free(sharer.turn);
    free(sharer.done);
    return has_room ? SPICA_OK : SPICA_ERROR_MEMORY;
}

void plan_extend_owners(struct plan *plan, const struct tree *tree)
{
    for (struct unit *unit = plan->unit; unit < plan->unit + plan->units; unit++) {
        struct range below = {INT32_MAX, 0};
        for (int32_t c = unit->first_child; c >= 0; c = plan->unit[c].next_sibling) {
            const struct range devices = plan->unit[c].devices;
            if (range_size(devices) > 0)
                below = (struct range){min32(below.first, devices.first),
                                       max32(below.end, devices.end)};
        }
        if (is_owned(unit))
            unit->devices = (struct range){unit->device, unit->device + 1};
        else if (below.end > 0)
            give_node(tree, unit, below);
    }
}
