/* The placement map: where each block of a factor lives.
 *
 * Every block has a home, and the runtime runs a task at the home of the block that it writes. So
 * the drivers submit their serial algorithms, and only this map knows of ranks and devices.
 * Cholesky deals a node's tiles block-cyclically over the node's process grid. LDL^T keeps each
 * front whole on one rank. A subtree may be owned by one of the rank's devices. In Cholesky so
 * may a tiled node, or its block columns may be dealt to several devices in turn. For all else, the
 * scheduler chooses within a rank.
 *
 * A unit is a subtree that is one task, or a single tiled node; see plan.h. */
#ifndef SPICA_LIB_ANALYSE_PLACEMENT_H
#define SPICA_LIB_ANALYSE_PLACEMENT_H

#include "lib/analyse/plan.h"
#include "runtime/cluster.h"
#include "runtime/data.h"

struct placement {
    const struct plan *plan;
    int rank;          /* this process's rank, or OBSERVER, which runs no task */
    bool whole_fronts; /* each front is on one rank, as in LDL^T */
};

/* The device of a unit's block column j in Cholesky, or ANY_DEVICE. */
static inline int column_device(const struct unit *unit, int32_t j)
{
    return is_dealt(unit) ? unit->devices.first + j % range_size(unit->devices) : unit->device;
}

/* The home of the tile (i, j) of unit u. A subtree has one home for all i and j. */
static inline struct home tile_home(const struct placement *placement, int32_t u, int32_t i,
                                    int32_t j)
{
    const struct unit *unit = &placement->plan->unit[u];
    if (placement->whole_fronts)
        return (struct home){true, unit->rank, unit->pruned ? unit->device : ANY_DEVICE};
    return (struct home){true, plan_owner(placement->plan, unit, i, j), column_device(unit, j)};
}

/* The home of a unit's pivots, and of its rows of the vectors in a solve. */
static inline struct home unit_home(const struct placement *placement, int32_t u)
{
    return tile_home(placement, u, 0, 0);
}

static inline bool home_is_here(const struct placement *placement, struct home home)
{
    return home.rank == placement->rank;
}

static inline bool unit_is_here(const struct placement *placement, int32_t u)
{
    return home_is_here(placement, unit_home(placement, u));
}

/* Whether a tile of unit u may live on this rank. If not, a driver can skip the tasks within the
 * unit, which would cost this process time and do nothing. In Cholesky an observer follows all
 * units. */
static inline bool unit_concerns_us(const struct placement *placement, int32_t u)
{
    const struct plan *plan = placement->plan;
    if (placement->whole_fronts)
        return unit_is_here(placement, u);
    return placement->rank == OBSERVER ||
           plan_in_process_grid(plan, &plan->unit[u], placement->rank);
}

#endif
