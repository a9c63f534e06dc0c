/* The plan: the assembly tree cut into pieces of work for tasks.
 *
 * A pruning line is drawn across the tree. Below it, a whole subtree is factorized by one task.
 * Above it, each node's front is cut into tiles, with tasks on each. A "unit" is either such a
 * subtree or one such node, and the units form a tree of their own. A "link" (base/node.h) says
 * which rows of a unit's contribution block update one of its ancestors. A "cost" is a predicted
 * time, in flops, by the model of base/cost.h. */
#ifndef SPICA_LIB_ANALYSE_PLAN_H
#define SPICA_LIB_ANALYSE_PLAN_H

#include "base/work.h"
#include "lib/analyse/tiling.h"
#include "lib/analyse/tree.h"
#include "runtime/runtime.h"

/* The machine and the options that a plan is made for. */
struct plan_request {
    double cost; /* tree_cost() of the tree */
    int ranks;
    int workers;   /* on all ranks together, devices included */
    int devices;   /* the workers of one rank that are accelerators */
    bool portable; /* cut the tree alike for any numbers of ranks, workers and devices */
    int32_t tile;  /* the most columns in a tile, or 0 to choose */
    int32_t prune; /* the most columns in a subtree; 0 to choose, negative for no subtrees */

    struct device_survey owners; /* the devices that may own subtrees, which may be none */
    int cores;                   /* that share the subtrees with them */
    double input_bytes;          /* of the tree and A, which a subtree's task needs too */
    double subtrees_cost; /* if not 0, the line is lowered until they all cost about this at most */
};

/* Whether the cores are together faster than a third of some devices. If not, a share of the large
 * fronts would cost more in tiling and in transfers than the cores gain. */
static inline bool cores_rival(const struct plan_request *request, int devices)
{
    return 3.0 * request->cores >= devices * request->owners.speed;
}

/* The ranks that a unit's tiles are dealt to, block-cyclically. */
struct process_grid {
    int32_t rows, columns;
    int64_t first; /* where its ranks start in the plan's `member`, listed row by row */
};

static inline int32_t process_grid_size(struct process_grid processes)
{
    return processes.rows * processes.columns;
}

/* Either one node above the pruning line, or a subtree task. A subtree may have several roots,
 * which are then siblings: many small children of one node make one task. */
struct unit {
    bool pruned;   /* it is a subtree, below the pruning line */
    bool is_schur; /* it is the Schur block, which is not eliminated */
    struct range nodes, columns;
    int32_t first_root;                        /* a node; the other roots are its next siblings */
    int32_t parent, first_child, next_sibling; /* units, or -1 */
    struct range links; /* items of the plan's `link`, sorted by ancestor unit */
    double flops;
    double entries; /* for a subtree, the entries that its task reads or writes */
    int64_t l_size; /* its part of L, padding included; all sizes count entries */

    /* The length of the critical path from the unit's start to the end of the factorization, in
     * steps of one block column. Task priorities come from it. */
    int32_t level;

    struct tiling tiling; /* of its front, if it is above the pruning line */

    struct process_grid processes; /* for Cholesky; a subtree's has one member */
    int32_t rank;                  /* the member that holds the whole unit in LDL^T */
    int32_t device;                /* that owns it, or ANY_DEVICE; see placement.h */

    /* The devices that its work in Cholesky is for, which may be none: its owner, those that a node
     * is dealt to, or the one that a core's subtree sends its contribution blocks to. */
    struct range devices;

    /* For a subtree: the size of its stack of contribution blocks, the size of its roots'
     * contribution blocks, and the number of the plan's output buffer that receives those. */
    int64_t stack_size, output_size;
    int32_t output;
};

static inline bool is_owned(const struct unit *unit)
{
    return unit->device != ANY_DEVICE;
}

static inline bool is_dealt(const struct unit *unit)
{
    return range_size(unit->devices) > 1;
}

/* The one device that makes all of a unit's updates to its ancestors, or ANY_DEVICE. */
static inline int device_served(const struct unit *unit)
{
    return range_size(unit->devices) == 1 ? unit->devices.first : ANY_DEVICE;
}

/* The work of a subtree's task, as the performance models measure it. */
static inline struct work subtree_work(const struct unit *unit)
{
    return (struct work){unit->flops, unit->entries, range_size(unit->nodes)};
}

struct plan {
    int32_t units, subtrees; /* the number of units, and of the pruned ones among them */
    struct unit *unit;       /* in postorder */
    int32_t *sequence; /* the order in which Cholesky submits them, or null for the postorder */
    int32_t links;
    struct link *link;
    int32_t tile;      /* the most columns in a tile */
    int64_t tiles;     /* the number of tiles of L above the pruning line */
    int32_t top_level; /* the greatest `level` of any unit */
    int32_t depth;     /* the most block columns that update an ancestor in one task */

    struct device_survey owners; /* the devices that units may be given to */

    /* Subtrees take turns at a few output buffers for their roots' contribution blocks, which
     * bounds the memory for those. Buffer o has output_size[o] entries. After the
     * `shared_outputs` comes one for each subtree that a device owns. */
    int32_t outputs, shared_outputs;
    int64_t *output_size;

    int ranks;
    int64_t members;
    int32_t *member; /* the ranks of all process grids, end to end */

    int64_t l_size;     /* the units' total */
    int64_t stack_size; /* the largest among the subtrees that no device owns */
    double flops;
    double cost, parallel_cost; /* predicted, on one worker and on all */
};

static inline bool plan_has_owners(const struct plan *plan)
{
    for (int32_t u = 0; u < plan->units; u++)
        if (is_owned(&plan->unit[u]))
            return true;
    return false;
}

static inline int32_t plan_unit_in_turn(const struct plan *plan, int32_t turn)
{
    return plan->sequence ? plan->sequence[turn] : turn;
}

/* The flops of a full update C -= A B^T on square tiles of this order. */
static inline double tile_flops(double tile)
{
    return 2 * tile * tile * tile;
}

/* The rank that holds a unit's tile (i, j) in Cholesky. */
static inline int plan_owner(const struct plan *plan, const struct unit *unit, int32_t i, int32_t j)
{
    const struct process_grid processes = unit->processes;
    return plan
        ->member[processes.first + i % processes.rows * processes.columns + j % processes.columns];
}

bool plan_in_process_grid(const struct plan *plan, const struct unit *unit, int rank);

/* The entries of L that a rank holds in Cholesky or, if `pivoted`, in LDL^T without delays. */
int64_t plan_held(const struct plan *plan, int rank, bool pivoted);

/* The cost of factorizing the whole tree on one worker. A Schur block costs nothing. */
double tree_cost(const struct tree *tree);

/* The entries of L on and below its diagonal. */
double tree_entries(const struct tree *tree);

/* Fills a zeroed plan, for a tree that has been through tree_map() and still has its lists of rows.
 * Also sets the offsets of the nodes in subtrees, and appends the links' index maps to the tree's.
 * Call plan_free() after a failure too. */
spica_status plan_make(struct plan *plan, struct tree *tree, struct plan_request request);

/* The device that owns a node, or ANY_DEVICE. The nodes of one task have the same `root`, which is
 * the last of them; it is -1 for a node without an owner. */
struct owner {
    int32_t device, root;
};

/* For plan_prune(): sets the owner of each node. */
spica_status plan_owners(const struct tree *tree, const struct plan_request *request,
                         struct owner *owner);

/* The first step of plan_make(). Draws the pruning line, lists the units with their nodes, and sets
 * `parallel_cost`. Each unit's `parent` is left as the number of a node. */
spica_status plan_prune(struct plan *plan, const struct tree *tree, struct plan_request request);

/* The second step. Connects the units into a tree, and makes the links and their index maps. */
spica_status plan_link(struct plan *plan, struct tree *tree);

/* After that, one of these may set the units' `devices`. The first is for a plan whose subtrees no
 * device owns, and also sets its `sequence`. The second gives each node to the devices that own the
 * subtrees under it. */
spica_status plan_share_nodes(struct plan *plan, const struct tree *tree, int devices);
void plan_extend_owners(struct plan *plan, const struct tree *tree);

/* A later step, once the units have their sizes. Gives each its process grid and its `rank`. */
spica_status plan_map(struct plan *plan);

void plan_free(struct plan *plan);

#endif
