/* The layout of a factor: the shape of each block of L and D, and where it is stored. A
 * factorization fills it in, and the solves find L and D through it alone.
 *
 * It has one part for each unit of the plan (lib/analyse/plan.h), which is a pruned subtree or a
 * node whose front is cut into tiles. On a cluster, every rank knows the shape of every tile of a
 * Cholesky factor. In LDL^T a rank knows only its own units, and what their children pass to
 * them. */
#ifndef SPICA_LIB_STORAGE_LAYOUT_H
#define SPICA_LIB_STORAGE_LAYOUT_H

#include "base/heap.h"
#include "base/outcome.h"
#include "codelets/inputs.h"
#include "lib/analyse/analysis.h"
#include "lib/analyse/placement.h"

/* A panel is a block column of L: its diagonal tile, and a tile for each block of rows below.
 *
 * In LDL^T a panel is the result of one pivoting step (lib/ldlt/step.c). Its diagonal tile then has
 * a row for each fully summed column that the step tried, and ends where `block` does. Several
 * steps may share a block. */
struct panel {
    int32_t block;       /* the block of the tiling in which its diagonal tile ends */
    int32_t eliminated;  /* the number of its leading columns that became pivots */
    struct tiles tiles;  /* from the diagonal down */
    struct data *pivots; /* its permutation and D (base/outcome.h); null for Cholesky */
};

/* The part of the factor that belongs to one unit of the plan. */
struct part {
    /* All of a subtree's factor, in one block. In LDL^T the block is as base/outcome.h describes,
     * and the host's copy of its outcomes and its D is valid even while the rest is on a device.
     * The unit of a Schur block keeps its packed triangle here. */
    struct data l;

    /* For a node above the pruning line: the tiling of its front, and its panels. */
    struct tiling tiling;
    int32_t panels;
    struct panel *panel;

    /* The numbers of columns that its children delayed, that it eliminated, and that it delayed to
     * its parent. */
    int32_t received, eliminated, delayed;

    /* A unit's outgoing rows are those that it passes to its parent: for each of its roots, the
     * delayed columns and then the contribution-block rows. `map` has the parent's row for each of
     * the `outgoing` rows, and then, for each of the `roots` roots, the number of those rows that
     * come from it. */
    int32_t outgoing, roots;
    struct data map;
};

struct layout {
    const spica_analysis *analysis;
    bool pivoted; /* whether it is LDL^T and not Cholesky */
    bool
        is_on_devices; /* whether it stays on devices that were given whole subtrees or all tasks */
    int64_t entry_bytes; /* the size of a scalar */
    struct placement placement;
    struct heap *heap;    /* if not null, the parts' panels and maps are allocated from it */
    struct inputs inputs; /* the tree and the entries of A, as data for tasks */
    struct part *part;    /* one for each unit */
};

/* Makes a zeroed layout into one whose parts are all empty. `values` has an entry of A for each
 * slot of the analysis's pattern. Both it and the analysis are borrowed, and must outlive the
 * layout. Call layout_free() after a failure too. */
spica_status layout_create(struct layout *layout, const spica_analysis *analysis, bool pivoted,
                           void *values, int64_t entry_bytes);

/* Empties all parts and drops their handles, so that another factorization can fill them. The
 * memory of L belongs to the factorization, and is not freed. */
void layout_clear(struct layout *layout);

/* As layout_clear(), and frees the layout's own memory too. It leaves the layout zeroed. */
void layout_free(struct layout *layout);

/* The bytes of L that this rank holds, if no column is delayed. */
int64_t layout_predicted_bytes(const struct layout *layout);

/* Drops the devices' copies of the values of A, which the host is changing. */
void layout_outdate_values(struct layout *layout);

/* Starts a factorization's job. If the job has devices, it lets the factor stay on them if it fits
 * there, page-locks the values of A, and makes the batches. If memory is short, it fails the job.
 */
void layout_begin(struct layout *layout, struct job *job);

/* The device that holds whole vectors during iterative refinement, counted as in struct home. */
enum { RESIDUAL_DEVICE = 0 };

/* Within a factorization's job, if the factor stays on devices: gives RESIDUAL_DEVICE the pattern
 * of A by rows, unless it has that already. If memory is short, it fails the job. */
void layout_send_row_lists(struct layout *layout, struct job *job);

/* Whether some of the factor is on devices that this thread cannot reach; see data_is_lost(). */
bool layout_is_lost(const struct layout *layout);

/* Appends to unit u a panel with a tile for each block of rows from `block` on. The part's tiling
 * must be set, and the caller gives the tiles their shapes and memory. Returns null if memory is
 * short. The unit's earlier panels may move, but their tiles do not. */
struct panel *layout_add_panel(struct layout *layout, int32_t u, int32_t block);

/* Makes the `map` from unit u to its parent, if it has one. The unit's delayed columns start at row
 * `at` of the parent's front. Its own delays and the parent's `received` must be known. */
spica_status layout_connect(struct layout *layout, int32_t u, int32_t at);

/* Sets the `outgoing` and `roots` of unit u without making its map, as when the parent is on
 * another rank. */
void layout_count_outgoing(struct layout *layout, int32_t u);

/* The results of pivoting at each node of subtree u, or null for Cholesky. */
static inline const struct outcome *part_outcomes(const struct layout *layout, int32_t u)
{
    return layout->pivoted ? layout->part[u].l.tile.items : NULL;
}

/* The panel's tile in block row `block` of the front, from panel->block on. */
static inline struct data *panel_tile(const struct panel *panel, int32_t block)
{
    return &panel->tiles.data[block - panel->block];
}

/* Tells the runtime that no later task of the job reads a panel. Devices that have no room for the
 * factor may then write its tiles back, and copies of other ranks' tiles are freed. */
static inline void panel_wont_use(const struct panel *panel)
{
    for (int32_t t = 0; t < panel->tiles.count; t++)
        (panel->tiles.data[t].temporary ? data_free_temporary
                                        : data_wont_use)(&panel->tiles.data[t]);
}

/* The number of fully summed columns that a step of LDL^T tried and did not eliminate. */
static inline int32_t panel_leftovers(const struct panel *panel)
{
    return panel->tiles.data->tile.rows - panel->eliminated;
}

#endif
