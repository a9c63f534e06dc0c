/* Makes the plan (see plan.h for its terms): chooses the tile size, has the tree cut into units,
 * and gives each unit its sizes, its memory layout, its priority and its output buffer. */
#include "lib/analyse/plan.h"

#include "base/cost.h"
#include "base/memory.h"
#include "base/status.h"

#include <math.h>

/* The tile size is the largest, in steps of TILE_STEP, at which the tree's cost still amounts to
 * UPDATES_PER_WORKER full tile updates for each worker. */
enum { UPDATES_PER_WORKER = 200, LEAST_TILE = 144, LARGEST_TILE = 576, TILE_STEP = 48 };

/* One thread submits all tasks, so the updates asked for are capped at MOST_UPDATES, as long as
 * each worker gets FEWEST_UPDATES_PER_WORKER. From MANY_WORKERS on, one task updates an ancestor
 * with MANY_WORKERS_DEPTH block columns. */
enum {
    MOST_UPDATES = 6400,
    FEWEST_UPDATES_PER_WORKER = 60,
    MANY_WORKERS = 32,
    MANY_WORKERS_DEPTH = 2
};

/* A device needs more work for each byte that crosses the bus. It gets larger tiles, though not so
 * large that cores fall behind with theirs, and several block columns' updates in one task. */
enum { LARGEST_DEVICE_TILE = 768, DEVICE_DEPTH = 4 };

/* Devices that have a core factor each diagonal tile wait for that core, so theirs are smaller. */
enum { LARGEST_RELAYED_TILE = 672 };

/* The tiles of a narrow node are taller, up to this many times, to be worth a task. */
enum { TALLEST_TILE = 8 };

/* A triangular solve takes a device about as long for a short tile as for a tall one. So the
 * contribution-block rows of a node that one device owns are cut into tiles this tall, and those of
 * a node that is dealt into tiles DEALT_STRETCH times as tall as wide. A task must have room for
 * TALL_TILES_A_TASK of them. */
enum { OWNED_HEIGHT = 8192, DEALT_STRETCH = 2, TALL_TILES_A_TASK = 64 };

/* Devices take small fronts, in subtrees of their own, if each is as fast at them as this many
 * cores, or if together they are as fast as all the cores. Each must also match a core at a
 * diagonal tile, since it factors all those of its subtrees. */
enum { CORES_OUTRUN = 4 };

/* Cores that feed the devices should be done with the subtrees in this share of the devices' time.
 */
static const double FEEDING_SHARE = 0.3;

/* Nodes are shared among devices only if the cost for each entry of L is at least this many times
 * the tile's width. Otherwise most nodes are too narrow to repay their launches. */
enum { LEAST_SHARED_INTENSITY = 2 };

/* A portable plan ignores the machine. It assumes one worker for each COST_PER_NOMINAL_WORKER flops
 * of cost, within the limits below. */
static const double COST_PER_NOMINAL_WORKER = 4e10;
enum { FEWEST_NOMINAL_WORKERS = 2, MOST_NOMINAL_WORKERS = 64 };

static int nominal_workers(double cost)
{
    if (cost < LEAST_PARALLEL_COST)
        return 1;
    return (int)fmax(FEWEST_NOMINAL_WORKERS,
                     fmin(MOST_NOMINAL_WORKERS, cost / COST_PER_NOMINAL_WORKER));
}

double tree_cost(const struct tree *tree)
{
    double cost = 0;
    for (int32_t s = 0; s < tree->nodes; s++)
        cost += tree_keeps(tree, s) ? 0 : node_cost(&tree->node[s]);
    return cost;
}

double tree_entries(const struct tree *tree)
{
    double entries = 0;
    for (int32_t s = 0; s < tree->nodes; s++)
        entries += (double)trapezoid_size(tree->node[s].rows, tree->node[s].columns);
    return entries;
}

/* Only the devices count as workers if the tiles are `for_devices` alone. */
static int32_t choose_tile(struct plan_request request, bool for_devices)
{
    if (request.tile > 0)
        return request.tile;
    request.workers = for_devices ? request.devices : request.workers;
    int32_t tile = request.devices > 0 ? LARGEST_DEVICE_TILE : LARGEST_TILE;
    if (for_devices && request.owners.factorize_speed < 1)
        tile = LARGEST_RELAYED_TILE;
    const int updates = max32(min32(UPDATES_PER_WORKER * request.workers, MOST_UPDATES),
                              FEWEST_UPDATES_PER_WORKER * request.workers);
    while (tile > LEAST_TILE && request.cost < tile_flops(tile) * updates)
        tile -= TILE_STEP;
    return tile;
}

/* The most rows in a tile of a node's contribution-block rows. */
static int32_t tile_height(const struct plan *plan, const struct unit *unit, int32_t columns)
{
    const double tile = plan->tile;
    const double stretched = tile * min32(TALLEST_TILE, max32(1, plan->tile / columns));
    const double wanted = is_owned(unit) ? OWNED_HEIGHT : is_dealt(unit) ? DEALT_STRETCH * tile : 0;
    const double room = plan->owners.task_bytes / (TALL_TILES_A_TASK * tile * sizeof(scalar));
    return (int32_t)fmin(INT32_MAX, fmax(stretched, fmin(wanted, room)));
}

/* Tiles the front of a node above the pruning line, and counts its flops and storage. */
static void lay_out_tiles(struct plan *plan, struct unit *unit, const struct node *node)
{
    unit->tiling =
        tiling_make(node->rows, node->columns, plan->tile, tile_height(plan, unit, node->columns));
    unit->flops = unit->is_schur ? 0 : trapezoid_flops(node->rows, node->columns);
    for (int32_t k = 0; k < unit->tiling.block_columns; k++) {
        plan->tiles += unit->tiling.block_rows - k;
        for (int32_t i = k; i < unit->tiling.block_rows; i++)
            unit->l_size += tile_entries(tiling_tile(&unit->tiling, i, k));
    }
}

/* Counts a subtree's work and storage, and sets its nodes' offsets. The stack has two ends. A
 * node's contribution block lies at one and those of its children at the other, by the parity of
 * their depth, so that none is ever moved. Offsets from the far end are negative until the stack's
 * size is known. */
static void lay_out_subtree(struct unit *unit, struct node *nodes)
{
    int64_t used[2] = {0, 0};
    for (int32_t s = unit->nodes.first; s < unit->nodes.end; s++) {
        struct node *node = &nodes[s];
        const int side = node->depth % 2;
        const int64_t size = triangle_size(contribution_rows(node));
        unit->flops += trapezoid_flops(node->rows, node->columns);
        unit->entries += (double)node->rows * node->columns + 3 * (double)size;
        node->l_offset = unit->l_size;
        unit->l_size += (int64_t)node->rows * node->columns;
        if (is_root_of(unit->nodes, node)) {
            node->contribution_offset = unit->output_size;
            unit->output_size += size;
        } else {
            node->contribution_offset = side == 0 ? used[0] : -(used[1] + size);
            used[side] += size;
        }
        unit->stack_size = max64(unit->stack_size, used[0] + used[1]);
        for (int32_t c = node->first_child; c >= 0; c = nodes[c].next_sibling)
            used[1 - side] -= triangle_size(contribution_rows(&nodes[c]));
    }
    for (int32_t s = unit->nodes.first; s < unit->nodes.end; s++)
        if (nodes[s].contribution_offset < 0)
            nodes[s].contribution_offset += unit->stack_size;
    unit->l_size = round_up(unit->l_size, 8);
}

/* Sets each unit's columns, sizes and level, from the roots down, and the plan's totals. */
static void lay_out(struct plan *plan, struct tree *tree)
{
    for (int32_t u = plan->units - 1; u >= 0; u--) {
        struct unit *unit = &plan->unit[u];
        const struct node *last = &tree->node[unit->nodes.end - 1];
        unit->columns =
            (struct range){tree->node[unit->nodes.first].first, last->first + last->columns};
        unit->is_schur = tree_keeps(tree, unit->nodes.end - 1);
        unit->level = unit->parent < 0 ? 0 : plan->unit[unit->parent].level;
        if (unit->pruned) {
            lay_out_subtree(unit, tree->node);
            unit->level += 1 + (int32_t)fmin(1e6, unit->flops / tile_flops(plan->tile));
        } else {
            lay_out_tiles(plan, unit, last);
            unit->level += unit->tiling.block_columns;
        }
        plan->subtrees += unit->pruned;
        plan->flops += unit->flops;
        plan->l_size += unit->l_size;
        plan->stack_size = max64(plan->stack_size, is_owned(unit) ? 0 : unit->stack_size);
        plan->top_level = max32(plan->top_level, unit->level);
    }
}

/* Ranks the subtrees above all nodes and in the order of the plan's sequence, so that the cores
 * finish whole branches for every device from the start. */
static void rank_subtrees_in_turn(struct plan *plan)
{
    for (int32_t t = plan->units - 1; t >= 0; t--)
        if (plan->unit[plan->sequence[t]].pruned)
            plan->unit[plan->sequence[t]].level = ++plan->top_level;
}

/* The shared output buffer with the least work so far. A subtree that serves a device keeps to that
 * device's buffers, since a busy device is slow to empty them, and must not starve another. */
static int32_t least_loaded(const struct plan *plan, const struct unit *unit, const double *load)
{
    const bool is_apart =
        device_served(unit) != ANY_DEVICE && plan->shared_outputs >= plan->owners.count;
    int32_t least = is_apart ? device_served(unit) : 0;
    for (int32_t o = least; o < plan->shared_outputs; o += is_apart ? plan->owners.count : 1)
        least = load[o] < load[least] ? o : least;
    return least;
}

/* Assigns the subtrees to output buffers, for `workers` workers on a rank. Subtrees that share a
 * buffer run one after another, so each takes the buffer with the least work so far. */
static spica_status share_outputs(struct plan *plan, int workers)
{
    int32_t owned = 0;
    for (int32_t u = 0; u < plan->units; u++)
        owned += plan->unit[u].pruned && is_owned(&plan->unit[u]);
    plan->outputs = plan->shared_outputs = min32(plan->subtrees - owned, 2 * workers - 1);
    plan->output_size = allocate_zeroed(plan->outputs + owned, sizeof *plan->output_size);
    double *load = allocate_zeroed(plan->outputs + owned, sizeof *load);
    for (int32_t t = 0; plan->output_size && load && t < plan->units; t++) {
        struct unit *unit = &plan->unit[plan_unit_in_turn(plan, t)];
        if (unit->output_size == 0)
            continue;
        unit->output = is_owned(unit) ? plan->outputs++ : least_loaded(plan, unit, load);
        load[unit->output] += unit->flops + COST_OF_ENTRY * (double)unit->l_size;
        plan->output_size[unit->output] = max64(plan->output_size[unit->output], unit->output_size);
    }
    const bool room = plan->output_size && load;
    free(load);
    return room ? SPICA_OK : SPICA_ERROR_MEMORY;
}

/* What the plan gives to devices. The scheduler places all the rest. */
enum ownership {
    OWNING_NOTHING,
    OWNING_SUBTREES, /* some of them, while the cores have a share of the tree too */
    OWNING_NODES,    /* those above the pruning line, while the cores take the subtrees */
    OWNING_BOTH,
};

static enum ownership choose_ownership(const struct tree *tree, const struct plan_request *request)
{
    const struct device_survey *owners = &request->owners;
    if (owners->count == 0)
        return OWNING_NOTHING;
    const double rivals = fmin(CORES_OUTRUN, (double)request->cores / owners->count);
    if (request->cores == 0 || (owners->subtree_speed >= rivals && owners->factorize_speed >= 1))
        return cores_rival(request, 1) ? OWNING_SUBTREES : OWNING_BOTH;
    const double tile = choose_tile(*request, false);
    const bool is_dense = request->cost >= LEAST_SHARED_INTENSITY * tile * tree_entries(tree);
    return is_dense && !cores_rival(request, owners->count) ? OWNING_NODES : OWNING_NOTHING;
}

spica_status plan_make(struct plan *plan, struct tree *tree, struct plan_request request)
{
    plan->cost = request.cost;
    plan->ranks = request.ranks;
    const int workers = request.workers / request.ranks;
    if (request.portable) {
        request.workers = nominal_workers(plan->cost);
        request.devices = 0;
        request.ranks = 1;
    }
    const bool many = request.workers >= MANY_WORKERS && !request.portable;
    plan->depth = request.devices > 0 ? DEVICE_DEPTH : many ? MANY_WORKERS_DEPTH : 1;
    const enum ownership ownership = choose_ownership(tree, &request);
    plan->owners = request.owners;
    plan->tile = choose_tile(request, ownership == OWNING_NODES || ownership == OWNING_BOTH);
    if (ownership == OWNING_NODES)
        request.subtrees_cost = FEEDING_SHARE * request.cores * request.cost /
                                (request.owners.count * request.owners.speed);
    if (ownership == OWNING_NOTHING || ownership == OWNING_NODES)
        request.owners.count = 0;
    TRY(plan_prune(plan, tree, request));
    TRY(plan_link(plan, tree));
    if (ownership == OWNING_NODES)
        TRY(plan_share_nodes(plan, tree, plan->owners.count));
    if (ownership == OWNING_BOTH)
        plan_extend_owners(plan, tree);
    lay_out(plan, tree);
    if (plan->sequence)
        rank_subtrees_in_turn(plan);
    TRY(plan_map(plan));
    return share_outputs(plan, workers);
}

void plan_free(struct plan *plan)
{
    free(plan->unit);
    free(plan->sequence);
    free(plan->link);
    free(plan->member);
    free(plan->output_size);
}
