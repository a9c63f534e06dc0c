/* Where the factor lies. The factorizations fill this in, and the solves read nothing else. */
#ifndef SPICA_LIB_FACTOR_LAYOUT_H
#define SPICA_LIB_FACTOR_LAYOUT_H

#include "codelets/inputs.h"
#include "lib/analyse/analysis.h"

/* A block column of L: its diagonal tile, and a tile for each block of rows below. */
struct panel {
    int32_t block; /* of the grid */
    struct tiles tiles;
};

/* The factor's share of one unit of the plan. */
struct part {
    struct data l; /* of a subtree */

    struct grid grid; /* of a node above the pruning line */
    int32_t panels;
    struct panel *panel;

    /* For each row that the unit hands to its parent, its row there. */
    int32_t outgoing;
    struct data map;
};

struct layout {
    const spica_analysis *analysis;
    struct inputs inputs;
    struct part *part; /* one for each unit */
};

/* Makes a layout without any part of L, over the values of A. Free it after a failure too. */
spica_status layout_create(struct layout *layout, const spica_analysis *analysis, double *values);
void layout_free(struct layout *layout);

/* Appends a panel whose tiles have neither shape nor memory yet, or returns null. */
struct panel *part_add_panel(struct part *part, int32_t block);

/* Makes the map from a unit to its parent. */
spica_status layout_connect(struct layout *layout, int32_t u);

static inline struct data *panel_tile(const struct panel *panel, int32_t block)
{
    return &panel->tiles.data[block - panel->block];
}

#endif
