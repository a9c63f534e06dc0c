/* Lists the units of the selected inversion; see inverse_units.h. */
#include "lib/extract/inverse_units.h"

#include "base/cost.h"
#include "base/memory.h"

/* No subtree is left with more than this share of one worker's part of the cost. */
static const double LARGEST_SHARE = 1.0 / 8;

/* Cores need smaller blocks than the plan's, which are for devices. */
enum { CORE_TILE = 192 };

/* What is known of the subtree under a node. */
struct branch {
    double cost;
    struct work work;
    int32_t nodes;
    int32_t unit; /* that the node is the last of */
};

struct cutter {
    const spica_analysis *analysis;
    double largest; /* the cost of a subtree that is not cut */
    struct branch *branch;
    struct inverse_unit *unit; /* null while they are only counted */
    int32_t count;
};

static void measure_branches(const struct tree *tree, struct branch *branch)
{
    for (int32_t s = 0; s < tree->nodes; s++) {
        const struct node *node = &tree->node[s];
        struct branch *own = &branch[s];
        own->cost += node_cost(node);
        own->work.flops += trapezoid_flops(node->rows, node->columns);
        own->work.entries += (double)triangle_size(node->rows);
        own->work.steps = ++own->nodes;
        if (node->parent < 0)
            continue;
        branch[node->parent].cost += own->cost;
        branch[node->parent].work.flops += own->work.flops;
        branch[node->parent].work.entries += own->work.entries;
        branch[node->parent].nodes += own->nodes;
    }
}

static void add(struct cutter *cutter, struct inverse_unit unit)
{
    unit.first_child = -1;
    if (cutter->unit)
        cutter->unit[cutter->count] = unit;
    cutter->branch[unit.nodes.end - 1].unit = cutter->count++;
}

/* Makes a unit of each node whose subtree costs too much, and of each subtree that hangs from one.
 */
static void cut_subtree(struct cutter *cutter, int32_t u)
{
    const struct range nodes = cutter->analysis->plan.unit[u].nodes;
    for (int32_t s = nodes.first; s < nodes.end; s++) {
        const struct node *node = &cutter->analysis->tree.node[s];
        const struct branch *own = &cutter->branch[s];
        if (own->cost > cutter->largest)
            add(cutter, (struct inverse_unit){u,
                                              {s, s + 1},
                                              .tiling = tiling_make(node->rows, node->columns,
                                                                    CORE_TILE, CORE_TILE)});
        else if (is_root_of(nodes, node) || cutter->branch[node->parent].cost > cutter->largest)
            add(cutter, (struct inverse_unit){
                            u, {s + 1 - own->nodes, s + 1}, .pruned = true, .work = own->work});
    }
}

static void list_units(struct cutter *cutter)
{
    const struct plan *plan = &cutter->analysis->plan;
    cutter->count = 0;
    for (int32_t u = 0; u < plan->units; u++) {
        const struct unit *unit = &plan->unit[u];
        if (unit->pruned && is_owned(unit) && isfinite(cutter->largest))
            cut_subtree(cutter, u);
        else
            add(cutter, (struct inverse_unit){u, unit->nodes, .pruned = unit->pruned,
                                              .work = subtree_work(unit), .tiling = unit->tiling});
    }
}

static void link_units(const struct cutter *cutter)
{
    for (int32_t u = cutter->count - 1; u >= 0; u--) {
        struct inverse_unit *unit = &cutter->unit[u];
        const int32_t parent = cutter->analysis->tree.node[unit->nodes.end - 1].parent;
        unit->parent = parent < 0 ? -1 : cutter->branch[parent].unit;
        if (parent >= 0)
            cutter->unit[unit->parent].first_child = u;
    }
}

spica_status inverse_units_make(const spica_analysis *analysis, int workers,
                                struct inverse_unit **units, int32_t *count)
{
    struct cutter cutter = {.analysis = analysis,
                            .largest = workers > 1 ? LARGEST_SHARE * analysis->plan.cost / workers
                                                   : INFINITY,
                            .branch = allocate_zeroed(analysis->tree.nodes, sizeof *cutter.branch)};
    if (!cutter.branch)
        return SPICA_ERROR_MEMORY;
    measure_branches(&analysis->tree, cutter.branch);
    list_units(&cutter);
    *units = cutter.unit = allocate(cutter.count, sizeof *cutter.unit);
    if (cutter.unit) {
        list_units(&cutter);
        link_units(&cutter);
    }
    *count = cutter.count;
    free(cutter.branch);
    return cutter.unit ? SPICA_OK : SPICA_ERROR_MEMORY;
}
