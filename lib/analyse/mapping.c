/* Maps the units of a plan (subtrees and tiled nodes; see plan.h) to MPI ranks. It is a form of the
 * proportional mapping of Pothen and Sun, "A mapping algorithm for parallel sparse Cholesky
 * factorization" (1993). From the root down, the subtree under a unit takes as many ranks as its
 * share of the work fills, and the unit's own tiles are dealt out among them. */
#include "base/memory.h"
#include "lib/analyse/plan.h"

#include <math.h>

/* A node is spread over no more ranks than would each get this many full tile updates. */
enum { UPDATES_PER_MEMBER = 2 };

struct mapper {
    struct plan *plan;
    double *room;     /* for each rank, the weight that it still lacks of an even share */
    double *share;    /* for each rank, how much of its room the current subtree would fill */
    int first;        /* the first rank with any room */
    int64_t capacity; /* the allocated length of plan->member */
};

/* The load of some flops and entries of L: the sum of their shares of the plan's totals. So time
 * and memory count alike, and all units together weigh 2. */
static double weight_of(const struct plan *plan, double flops, double size)
{
    return flops / fmax(1, plan->flops) + size / fmax(1, (double)plan->l_size);
}

/* Spreads a subtree's weight over consecutive ranks, from the first with room. Sets their shares,
 * and returns those ranks. */
static struct range fill(struct mapper *mapper, double weight)
{
    const int last = mapper->plan->ranks - 1;
    while (mapper->first < last && mapper->room[mapper->first] <= 0)
        mapper->first++;
    struct range ranks = {mapper->first, mapper->first};
    do {
        mapper->share[ranks.end] = fmax(0, fmin(weight, mapper->room[ranks.end]));
        weight -= mapper->share[ranks.end++];
    } while (weight > 0 && ranks.end <= last);
    return ranks;
}

static int largest_share(const struct mapper *mapper, struct range ranks)
{
    int best = ranks.first;
    for (int r = ranks.first; r < ranks.end; r++)
        best = mapper->share[r] > mapper->share[best] ? r : best;
    return best;
}

/* The shape of a unit's process grid. It is nearly square, with about as many ranks as the shares
 * add up to, in multiples of the largest. */
static struct process_grid choose_process_grid(const struct mapper *mapper, const struct unit *unit,
                                               struct range ranks)
{
    const double largest = mapper->share[largest_share(mapper, ranks)];
    double members = 0;
    for (int r = ranks.first; largest > 0 && r < ranks.end; r++)
        members += mapper->share[r] / largest;
    members =
        fmin(members + 0.5, unit->flops / (UPDATES_PER_MEMBER * tile_flops(mapper->plan->tile)));
    const int32_t size = unit->pruned ? 1 : max32(1, (int32_t)members);
    const int32_t columns = (int32_t)sqrt(size);
    return (struct process_grid){size / columns, columns, mapper->plan->members};
}

/* Gives a unit its process grid, made of those of `ranks` with the largest shares, and takes the
 * unit's own weight out of their room. */
static spica_status enlist(struct mapper *mapper, struct unit *unit, struct range ranks)
{
    struct plan *plan = mapper->plan;
    unit->processes = choose_process_grid(mapper, unit, ranks);
    const int32_t size = process_grid_size(unit->processes);
    if (plan->members + size > mapper->capacity) {
        mapper->capacity = plan->units + 2 * (plan->members + size);
        int32_t *grown = reallocate(plan->member, mapper->capacity, sizeof *grown);
        if (!grown)
            return SPICA_ERROR_MEMORY;
        plan->member = grown;
    }
    for (int32_t m = 0; m < size; m++) {
        const int rank = plan->member[plan->members++] = largest_share(mapper, ranks);
        mapper->share[rank] = -1;
        mapper->room[rank] -=
            weight_of(plan, unit->flops / size, unit->pruned ? (double)unit->l_size : 0);
    }
    for (int32_t j = 0; j < unit->tiling.block_columns; j++)
        for (int32_t i = j; i < unit->tiling.block_rows; i++)
            mapper->room[plan_owner(plan, unit, i, j)] -=
                weight_of(plan, 0, (double)tile_entries(tiling_tile(&unit->tiling, i, j)));
    return SPICA_OK;
}

/* `subtree` has a zero for each unit, and receives the weight of the subtree under it. */
static spica_status form_process_grids(struct mapper *mapper, double *subtree)
{
    struct plan *plan = mapper->plan;
    for (int32_t u = 0; u < plan->units; u++) {
        const struct unit *unit = &plan->unit[u];
        subtree[u] += weight_of(plan, unit->flops, (double)unit->l_size);
        if (unit->parent >= 0)
            subtree[unit->parent] += subtree[u];
    }
    for (int r = 0; r < plan->ranks; r++)
        mapper->room[r] = 2.0 / plan->ranks;
    for (int32_t u = plan->units - 1; u >= 0; u--)
        if (enlist(mapper, &plan->unit[u], fill(mapper, subtree[u])) < 0)
            return SPICA_ERROR_MEMORY;
    return SPICA_OK;
}

/* Sets the rank that holds each unit in LDL^T: the member of its process grid with the fewest
 * entries of L so far. Units with only one member are counted first. `held` is workspace for each
 * rank. */
static void choose_homes(struct plan *plan, double *held)
{
    memset(held, 0, plan->ranks * sizeof *held);
    for (int shared = 0; shared < 2; shared++) {
        for (struct unit *unit = plan->unit; unit < plan->unit + plan->units; unit++) {
            const int32_t *member = plan->member + unit->processes.first;
            if ((process_grid_size(unit->processes) > 1) != shared)
                continue;
            unit->rank = member[0];
            for (int32_t m = 1; m < process_grid_size(unit->processes); m++)
                unit->rank = held[member[m]] < held[unit->rank] ? member[m] : unit->rank;
            held[unit->rank] += (double)unit->l_size;
        }
    }
}

spica_status plan_map(struct plan *plan)
{
    double *all = allocate_zeroed(2 * (int64_t)plan->ranks + plan->units, sizeof *all);
    if (!all)
        return SPICA_ERROR_MEMORY;
    struct mapper mapper = {.plan = plan, .room = all, .share = all + plan->ranks};
    const spica_status status = form_process_grids(&mapper, mapper.share + plan->ranks);
    if (status == SPICA_OK)
        choose_homes(plan, all);
    free(all);
    return status;
}

bool plan_in_process_grid(const struct plan *plan, const struct unit *unit, int rank)
{
    for (int32_t m = 0; m < process_grid_size(unit->processes); m++)
        if (plan->member[unit->processes.first + m] == rank)
            return true;
    return false;
}

int64_t plan_held(const struct plan *plan, int rank, bool pivoted)
{
    if (plan->ranks == 1)
        return plan->l_size;
    int64_t size = 0;
    for (const struct unit *unit = plan->unit; unit < plan->unit + plan->units; unit++) {
        if (pivoted || unit->pruned)
            size += unit->rank == rank ? unit->l_size : 0;
        else if (plan_in_process_grid(plan, unit, rank))
            for (int32_t j = 0; j < unit->tiling.block_columns; j++)
                for (int32_t i = j; i < unit->tiling.block_rows; i++)
                    if (plan_owner(plan, unit, i, j) == rank)
                        size += tile_entries(tiling_tile(&unit->tiling, i, j));
    }
    return size;
}
