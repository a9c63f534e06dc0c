/* Draws the pruning line across the assembly tree. Each subtree below the line is factorized by one
 * task, and each node above it is tiled. A subtree goes below the line if none of its fronts is too
 * large, and it is either a small share of the work or would gain no time from being split. So
 * does one that a device owns (owners.c). The resulting pieces are the units of plan.h. Costs are
 * in flops, by the model of base/cost.h. */
#include "base/cost.h"
#include "base/memory.h"
#include "lib/analyse/plan.h"

#include <math.h>

/* A worker gets about this many subtrees, unless they would be too small to be worth a task. Many
 * workers get fewer each, since every subtree brings tasks that one thread must submit. */
enum { SUBTREES_PER_WORKER = 8, MOST_SUBTREES = 160, FEWEST_SUBTREES_PER_WORKER = 2 };
static const double LEAST_SUBTREE_COST = 4e6;

/* What the tasks and data handles of a node above the line cost, beyond its arithmetic. */
static const double COST_OF_TILING = 2e6;

/* Each worker holds a few contribution blocks in its subtree's stack and output. Their order is
 * limited so that together they stay at a few percent of L: one square block for each worker takes
 * at most 1 / L_PER_CONTRIBUTION of it. With devices they may take more, since a narrow node above
 * the line draws large tiles over the bus for small updates. */
enum { L_PER_CONTRIBUTION = 40, L_PER_CONTRIBUTION_WITH_DEVICES = 15 };

/* That limit on the order is never lower than this. */
enum { LEAST_CONTRIBUTION_ORDER = 400 };

/* The most that a subtree below the line may have, and the machine that it is judged for. */
struct limits {
    double weight;       /* its cost or, if `by_columns`, its number of columns */
    bool by_columns;     /* the caller has set the option `prune` */
    int32_t cb, columns; /* the contribution-block rows and fully summed columns of any front */
    int workers;
    int32_t tile;
    const struct owner *owner; /* of each node */
    double device_speed;       /* as a multiple of a core's */
};

/* What is known of the subtree under a node. */
struct summary {
    double cost, weight; /* summed over its nodes; see struct limits for the weight */
    double path;         /* its predicted time on all workers */
    int32_t first_node;  /* its first node in the postorder */
    bool too_large;      /* some front in it must be tiled */
    bool pruned;         /* it lies below the line */
};

static struct limits choose_limits(const struct plan *plan, const struct tree *tree,
                                   struct plan_request request)
{
    struct limits limits = {.workers = request.workers, .tile = plan->tile};
    if (request.prune != 0) {
        limits.by_columns = true;
        limits.weight = request.prune;
        limits.cb = limits.columns = INT32_MAX;
        return limits;
    }
    const double entries = tree_entries(tree);
    const double subtrees = fmax(
        fmin((double)SUBTREES_PER_WORKER * request.workers, (double)MOST_SUBTREES * request.ranks),
        (double)FEWEST_SUBTREES_PER_WORKER * request.workers);
    const double share = plan->cost / subtrees;
    limits.weight = request.workers == 1 ? INFINITY : fmax(LEAST_SUBTREE_COST, share);
    const double ratio = request.devices > 0 ? L_PER_CONTRIBUTION_WITH_DEVICES : L_PER_CONTRIBUTION;
    limits.cb = (int32_t)fmax(LEAST_CONTRIBUTION_ORDER, sqrt(entries / (ratio * request.workers)));
    limits.columns = limits.cb;
    return limits;
}

/* The time of a tiled node on as many workers as it can keep busy. */
static double tiled_time(const struct node *node, const struct limits *limits)
{
    const double blocks = (double)node->rows / limits->tile;
    return COST_OF_TILING + node_cost(node) / fmax(1, fmin(limits->workers, blocks * blocks / 3));
}

/* Computes all[s] from the summaries of the children of node s. A heavy subtree stays whole if
 * splitting it gains no time, as along a chain of small fronts. */
static void summarize(const struct tree *tree, int32_t s, const struct limits *limits,
                      struct summary *all)
{
    const struct node *node = &tree->node[s];
    struct summary sum = {.first_node = s};
    sum.too_large = contribution_rows(node) > limits->cb || node->columns > limits->columns ||
                    tree_keeps(tree, s);
    for (int32_t c = node->first_child; c >= 0; c = tree->node[c].next_sibling) {
        sum.cost += all[c].cost;
        sum.weight += all[c].weight;
        sum.path = fmax(sum.path, all[c].path);
        sum.first_node = min32(sum.first_node, all[c].first_node);
        sum.too_large |= all[c].too_large;
    }
    const double split = fmax(sum.path, sum.cost / limits->workers) + tiled_time(node, limits);
    sum.cost += node_cost(node);
    sum.weight += limits->by_columns ? node->columns : node_cost(node);
    const bool pointless = !limits->by_columns && sum.cost <= split;
    sum.pruned = !sum.too_large && (sum.weight <= limits->weight || pointless);
    sum.path = sum.pruned ? sum.cost : split;
    if (limits->owner[s].device != ANY_DEVICE) {
        sum.pruned = sum.too_large = true; /* no other subtree may take it in */
        sum.path = sum.cost / limits->device_speed;
    }
    all[s] = sum;
}

/* Returns the cost of the nodes that it finds fit to lie below the line. */
static double summarize_all(const struct tree *tree, const struct limits *limits,
                            struct summary *all)
{
    double cost = 0;
    for (int32_t s = 0; s < tree->nodes; s++) {
        summarize(tree, s, limits, all);
        cost += all[s].pruned ? node_cost(&tree->node[s]) : 0;
    }
    return cost;
}

/* Returns the number of units, and writes them to `units` unless that is null. Consecutive sibling
 * subtrees join in one unit while it stays within the limits. Each `parent` is still a node. */
static int32_t list_units(const struct tree *tree, const struct summary *all,
                          const struct limits *limits, struct unit *units)
{
    int32_t count = 0;
    struct unit unit = {0};
    double weight = 0;
    int64_t output = 0;
    for (int32_t s = 0; s < tree->nodes; s++) {
        const struct node *node = &tree->node[s];
        if (node->parent >= 0 && all[node->parent].pruned)
            continue;
        weight += all[s].weight;
        output += triangle_size(contribution_rows(node));
        const struct owner owner = limits->owner[s];
        const bool fits = weight <= limits->weight && output <= triangle_size(limits->cb);
        const bool joins = unit.pruned && all[s].pruned && unit.parent == node->parent &&
                           owner.root == limits->owner[unit.first_root].root &&
                           (fits || is_owned(&unit));
        if (!joins) {
            count++;
            unit = (struct unit){.pruned = all[s].pruned,
                                 .first_root = s,
                                 .parent = node->parent,
                                 .device = owner.device};
            unit.nodes.first = unit.pruned ? all[s].first_node : s;
            weight = all[s].weight;
            output = triangle_size(contribution_rows(node));
        }
        unit.nodes.end = s + 1;
        if (units)
            units[count - 1] = unit;
    }
    return count;
}

/* `all` is workspace, with an item for each node. */
static spica_status prune(struct plan *plan, const struct tree *tree, struct plan_request request,
                          const struct owner *owner, struct summary *all)
{
    struct limits limits = choose_limits(plan, tree, request);
    const double most_cost = request.subtrees_cost > 0 ? request.subtrees_cost : INFINITY;
    limits.owner = owner;
    limits.device_speed = request.owners.speed;
    while (summarize_all(tree, &limits, all) > most_cost && limits.cb > LEAST_CONTRIBUTION_ORDER)
        limits.columns = limits.cb -= limits.cb / 8;
    plan->parallel_cost = plan->cost / request.workers;
    for (int32_t s = tree->nodes - 1; s >= 0; s--) {
        if (tree->node[s].parent < 0)
            plan->parallel_cost = fmax(plan->parallel_cost, all[s].path);
        else
            all[s].pruned |= all[tree->node[s].parent].pruned;
    }
    plan->units = list_units(tree, all, &limits, NULL);
    plan->unit = allocate(plan->units, sizeof *plan->unit);
    if (plan->unit)
        list_units(tree, all, &limits, plan->unit);
    return plan->unit ? SPICA_OK : SPICA_ERROR_MEMORY;
}

spica_status plan_prune(struct plan *plan, const struct tree *tree, struct plan_request request)
{
    struct owner *owner = allocate(tree->nodes, sizeof *owner);
    struct summary *all = allocate(tree->nodes, sizeof *all);
    spica_status status = owner && all ? plan_owners(tree, &request, owner) : SPICA_ERROR_MEMORY;
    if (status == SPICA_OK)
        status = prune(plan, tree, request, owner, all);
    free(owner);
    free(all);
    return status;
}
