/* Gives whole subtrees to devices, by the proportional mapping of Pothen and Sun, "A mapping
 * algorithm for parallel sparse Cholesky factorization" (1993).
 *
 * The processors lie along an axis, on which each device has length 1 and the cores come last, in
 * proportion to their speed. The roots share the axis in proportion to the costs of their subtrees,
 * and so do the children of each node its interval. A device owns a subtree whose interval is its
 * own, or nearly so, if the subtree fits in its memory. It factors the subtree in one task, so the
 * contribution block of the root is the partial sum of all its updates to the nodes above. Those
 * nodes are placed by shares.c, or by the scheduler if some of the tree falls to the cores. */
#include "base/cost.h"
#include "base/memory.h"
#include "lib/analyse/plan.h"

#include <math.h>

/* How far a subtree's interval may reach beyond its device's. */
static const double OVERHANG = 0.15;

/* The least interval that is worth a task of its own, unless it is that of a whole tree. */
static const double LEAST_INTERVAL = 1.0 / 64;

/* What the launches of one level take, in flops of a core; and a child's turn in its parent's
 * assembly. */
static const double COST_OF_LEVEL = 2e6, COST_OF_CHILD = 1e5;

/* The memory that LDL^T needs for delays and pivoting, over that of Cholesky. */
static const double MARGIN = 1.25;

/* The subtree under a node. One more of these stands for the whole forest. */
struct branch {
    double cost, entries; /* summed over its nodes; the entries are those of L */
    int32_t first_node, height;
    int32_t children;
    double latency; /* of the levels and children's turns along its slowest path */
    double end;     /* of the part of its interval that no child has taken yet */
    double density; /* the length that a child gets for each flop of its cost */
};

struct mapper {
    const struct tree *tree;
    const struct plan_request *request;
    struct branch *branch;
    double *level; /* workspace, with an item for each level of the tree */
    double room;   /* the entries that a task may have, beside the tree and A */
};

static struct branch *parent_of(const struct mapper *mapper, int32_t s)
{
    const int32_t parent = mapper->tree->node[s].parent;
    return &mapper->branch[parent < 0 ? mapper->tree->nodes : parent];
}

/* Until a node is reached, its branch holds the sums over its children. */
static void measure_branches(const struct mapper *mapper)
{
    for (int32_t s = 0; s < mapper->tree->nodes; s++) {
        const struct node *node = &mapper->tree->node[s];
        struct branch *own = &mapper->branch[s], *parent = parent_of(mapper, s);
        own->first_node = node->first_child < 0 ? s : own->first_node;
        own->density = own->cost > 0 ? 1 / own->cost : 0;
        own->cost += node_cost(node);
        own->entries += (double)node->rows * node->columns;
        own->height++;
        own->latency += COST_OF_LEVEL + COST_OF_CHILD * own->children;
        parent->children++;
        parent->latency = fmax(parent->latency, own->latency);
        parent->first_node = parent->height == 0 ? own->first_node : parent->first_node;
        parent->cost += own->cost;
        parent->entries += own->entries;
        parent->height = max32(parent->height, own->height);
    }
}

/* The entries that the task of the subtree under node s needs: L, and the contribution blocks of
 * the largest even level and of the largest odd one. */
static double entries_needed(const struct mapper *mapper, int32_t s)
{
    const struct branch *branch = &mapper->branch[s];
    const struct node *nodes = mapper->tree->node;
    if (MARGIN * branch->entries > mapper->room)
        return INFINITY;
    memset(mapper->level, 0, branch->height * sizeof *mapper->level);
    for (const struct node *node = nodes + branch->first_node; node <= nodes + s; node++)
        mapper->level[node->depth - nodes[s].depth] +=
            (double)triangle_size(contribution_rows(node));
    double most[2] = {0, 0};
    for (int32_t level = 1; level < branch->height; level++)
        most[level % 2] = fmax(most[level % 2], mapper->level[level]);
    return MARGIN * (branch->entries + mapper->level[0] + most[0] + most[1]);
}

/* Whether a device is quicker at a subtree than a core. It is not at a chain of small fronts, whose
 * levels each cost launches, nor at a hub, whose many children are added one after another. With no
 * cores to choose, only that is held against it. */
static bool repays(const struct mapper *mapper, int32_t s, double length)
{
    const struct branch *branch = &mapper->branch[s];
    const struct plan_request *request = mapper->request;
    const bool is_tree = mapper->tree->node[s].parent < 0;
    const double arithmetic = request->cores > 0 ? branch->cost / request->owners.speed : 0;
    return (is_tree && request->cores == 0) ||
           ((is_tree || length >= LEAST_INTERVAL) && arithmetic + branch->latency < branch->cost);
}

/* The device that an interval belongs to, or ANY_DEVICE. */
static int device_at(const struct mapper *mapper, double first, double end)
{
    const double device = fmax(0, floor((first + end) / 2));
    const bool is_within = first >= device - OVERHANG && end <= device + 1 + OVERHANG;
    return is_within && device < mapper->request->owners.count ? (int)device : ANY_DEVICE;
}

/* Goes from the roots down, and so meets siblings last to first. */
static void choose_owners(const struct mapper *mapper, struct owner *owner)
{
    const struct tree *tree = mapper->tree;
    double joined = 0; /* the entries of the latest row of owned siblings */
    for (int32_t s = tree->nodes - 1; s >= 0; s--) {
        struct branch *own = &mapper->branch[s], *parent = parent_of(mapper, s);
        const double length = parent->density * own->cost;
        own->end = parent->end;
        own->density *= length;
        parent->end -= length;
        const int device = device_at(mapper, parent->end, own->end);
        const bool qualifies =
            device != ANY_DEVICE && !tree_keeps(tree, s) && repays(mapper, s, length);
        const double entries = qualifies ? entries_needed(mapper, s) : INFINITY;
        if (entries > mapper->room)
            continue;
        const int32_t next = s + 1 < tree->nodes ? owner[s + 1].root : -1;
        const bool joins = next >= 0 && tree->node[next].parent == tree->node[s].parent &&
                           owner[next].device == device && joined + entries <= mapper->room;
        joined = joins ? joined + entries : entries;
        for (int32_t t = own->first_node; t <= s; t++)
            owner[t] = (struct owner){device, joins ? next : s};
        s = own->first_node;
    }
}

/* The length of the axis. */
static double all_processors(const struct plan_request *request)
{
    const double cores = cores_rival(request, 1) ? request->cores / request->owners.speed : 0;
    return request->owners.count + cores;
}

spica_status plan_owners(const struct tree *tree, const struct plan_request *request,
                         struct owner *owner)
{
    for (int32_t s = 0; s < tree->nodes; s++)
        owner[s] = (struct owner){ANY_DEVICE, -1};
    if (request->owners.count == 0 || tree->nodes == 0)
        return SPICA_OK;
    const struct mapper mapper = {
        tree, request, allocate_zeroed(tree->nodes + 1, sizeof *mapper.branch),
        allocate(tree->nodes, sizeof *mapper.level),
        fmin(INT32_MAX, (request->owners.task_bytes - request->input_bytes) / sizeof(scalar))};
    const bool has_room = mapper.branch && mapper.level;
    if (has_room) {
        struct branch *forest = &mapper.branch[tree->nodes];
        measure_branches(&mapper);
        forest->end = all_processors(request);
        forest->density = forest->end / forest->cost;
        choose_owners(&mapper, owner);
    }
    free(mapper.branch);
    free(mapper.level);
    return has_room ? SPICA_OK : SPICA_ERROR_MEMORY;
}
