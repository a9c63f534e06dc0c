/* The tree cut up for tasks: subtrees below the pruning line, tiled nodes above it. */
#ifndef SPICA_LIB_ANALYSE_PLAN_H
#define SPICA_LIB_ANALYSE_PLAN_H

#include "base/work.h"
#include "lib/analyse/tiling.h"
#include "lib/analyse/tree.h"

struct plan_request {
    double cost; /* of the tree */
    int ranks;
    int workers;   /* on all of them */
    int devices;   /* among them */
    bool portable; /* cut the tree alike for any number of them */
    int32_t tile;  /* 0 to choose */
    int32_t prune; /* the most columns in a subtree, or 0 to choose; negative for none */
};

/* The ranks that a unit's tiles are dealt to, block-cyclically: a tiling of the plan's members. */
struct process_grid {
    int32_t rows, columns;
    int64_t first;
};

static inline int32_t process_grid_size(struct process_grid processes)
{
    return processes.rows * processes.columns;
}

/* Either one node above the pruning line, or a subtree task. A subtree may have several roots,
 * which are then siblings: many small children of one node make one task. */
struct unit {
    bool pruned;
    bool is_schur; /* it is the Schur complement */
    struct range nodes, columns;
    int32_t first_root;                        /* a node; the others are its next siblings */
    int32_t parent, first_child, next_sibling; /* units, or -1 */
    struct range links;                        /* sorted by ancestor, which is a unit too */
    double flops;
    double entries; /* that a subtree passes over */
    int64_t l_size; /* in entries, like the other sizes */

    /* The length of the critical path from its start to the end of the factorization, in steps
     * of one block column. */
    int32_t level;

    struct tiling tiling; /* above the line */

    struct process_grid processes; /* for Cholesky; a subtree's has one member */
    int32_t rank;                  /* the one of them that has it in LDL^T */

    /* Below the line: the stack it needs, the contributions of its roots, and which buffer
     * they go to. */
    int64_t stack_size, output_size;
    int32_t output;
};

static inline struct work subtree_work(const struct unit *unit)
{
    return (struct work){unit->flops, unit->entries, range_size(unit->nodes)};
}

struct plan {
    int32_t units, subtrees;
    struct unit *unit; /* in postorder */
    int32_t links;
    struct link *link;
    int32_t tile;
    int64_t tiles;
    int32_t top_level;
    int32_t depth; /* the most block columns that update an ancestor in one task */

    /* Subtrees take turns at a few output buffers, which bounds the memory for contributions. */
    int32_t outputs;
    int64_t *output_size;

    int ranks;
    int64_t members;
    int32_t *member; /* the process grids' ranks */

    int64_t l_size, stack_size;
    double flops;
    double cost, parallel_cost; /* predicted, on one worker and on all */
};

static inline double tile_flops(double tile)
{
    return 2 * tile * tile * tile;
}

/* The rank that has a unit's tile (i, j) in Cholesky. */
static inline int plan_owner(const struct plan *plan, const struct unit *unit, int32_t i, int32_t j)
{
    const struct process_grid processes = unit->processes;
    return plan
        ->member[processes.first + i % processes.rows * processes.columns + j % processes.columns];
}

bool plan_in_process_grid(const struct plan *plan, const struct unit *unit, int rank);

/* The entries of L that a rank has in Cholesky or, if `pivoted`, in LDL^T without delays. */
int64_t plan_held(const struct plan *plan, int rank, bool pivoted);

/* The cost of the whole tree on one worker. */
double tree_cost(const struct tree *tree);

/* Also sets the nodes' offsets, and adds the links' maps to the tree's. */
spica_status plan_make(struct plan *plan, struct tree *tree, struct plan_request request);

/* Its steps. */
spica_status plan_prune(struct plan *plan, const struct tree *tree, struct plan_request request);
spica_status plan_link(struct plan *plan, struct tree *tree);
spica_status plan_map(struct plan *plan);

void plan_free(struct plan *plan);

#endif
