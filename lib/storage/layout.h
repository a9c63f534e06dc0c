/* Where the factor lies. The factorizations fill this in, and the solves read nothing else.
 *
 * On a cluster, Cholesky knows the shape of every tile. LDL^T knows only this rank's units, and
 * what their children hand over. */
#ifndef SPICA_LIB_STORAGE_LAYOUT_H
#define SPICA_LIB_STORAGE_LAYOUT_H

#include "base/heap.h"
#include "base/outcome.h"
#include "codelets/inputs.h"
#include "lib/analyse/analysis.h"
#include "lib/analyse/placement.h"

/* A block column of L: its diagonal tile, and a tile for each block of rows below.
 *
 * In LDL^T it is one step. Its diagonal tile then has a row for each candidate, and ends where
 * `block` does; several steps may share a block. */
struct panel {
    int32_t block; /* of the tiling */
    int32_t eliminated;
    struct tiles tiles;
    struct data *pivots; /* null for Cholesky */
};

/* The factor's share of one unit of the plan. */
struct part {
    struct data l; /* of a subtree; in LDL^T also a Schur complement's packed triangle */

    struct tiling tiling; /* of a node above the pruning line */
    int32_t panels;
    struct panel *panel;

    /* Columns: from its children, eliminated here, and left to its parent. */
    int32_t received, eliminated, delayed;

    /* For each row that the unit hands to its parent, its row there; then for each of the unit's
     * roots, how many of those rows are its. */
    int32_t outgoing, roots;
    struct data map;
};

struct layout {
    const spica_analysis *analysis;
    bool pivoted;
    int64_t entry_bytes;
    struct placement placement;
    struct heap *heap; /* if not null, it holds what the parts point to */
    struct inputs inputs;
    struct part *part; /* one for each unit */
};

/* Makes a layout without any part of L, over the values of A. Free it after a failure too. */
spica_status layout_create(struct layout *layout, const spica_analysis *analysis, bool pivoted,
                           void *values, int64_t entry_bytes);

/* Drops the parts and their handles. The memory of L is not the layout's. */
void layout_clear(struct layout *layout);
void layout_free(struct layout *layout);

/* The bytes of L that this rank holds, if no column is delayed. */
int64_t layout_predicted_bytes(const struct layout *layout);

/* Readies the values of A for the job's devices, which fetch them for each factorization. */
void layout_pin(const struct layout *layout, const struct job *job);

/* Appends a panel whose data have neither shape nor memory yet, or returns null. */
struct panel *layout_add_panel(struct layout *layout, int32_t u, int32_t block);

/* Makes the map from a unit to its parent, where its delayed columns start at row `at`. */
spica_status layout_connect(struct layout *layout, int32_t u, int32_t at);

/* Sets only the numbers of its outgoing rows and of its roots. */
void layout_count_outgoing(struct layout *layout, int32_t u);

/* The outcomes of a subtree's nodes, or null for Cholesky. */
static inline const struct outcome *part_outcomes(const struct layout *layout, int32_t u)
{
    return layout->pivoted ? layout->part[u].l.tile.items : NULL;
}

static inline struct data *panel_tile(const struct panel *panel, int32_t block)
{
    return &panel->tiles.data[block - panel->block];
}

/* Says that no later task of the job reads a panel. */
static inline void panel_wont_use(const struct panel *panel)
{
    for (int32_t t = 0; t < panel->tiles.count; t++)
        (panel->tiles.data[t].temporary ? data_free_temporary
                                        : data_wont_use)(&panel->tiles.data[t]);
}

static inline int32_t panel_leftovers(const struct panel *panel)
{
    return panel->tiles.data->tile.rows - panel->eliminated;
}

#endif
