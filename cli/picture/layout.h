/* The positions, in pixels, of the nodes in a drawing of the assembly tree. What is drawn are the
 * units of the plan (lib/analyse/plan.h): a unit is a subtree task below the pruning line, or one
 * tiled node above it. The leaves stand side by side in postorder, and a parent stands over the
 * middle of its children. */
#ifndef SPICA_CLI_PICTURE_LAYOUT_H
#define SPICA_CLI_PICTURE_LAYOUT_H

#include "cli/picture/svg.h"
#include "lib/analyse/plan.h"

/* Where one unit is drawn. */
struct spot {
    double x, y;
    double left, right; /* the extent in x of the leaves under it */
    int32_t depth;      /* 0 for a root */
};

/* One square of a coarse grid over the drawing. The units that fall in it are drawn as one, which
 * bounds the size of the file. */
struct mark {
    int32_t unit; /* the one that stands for them, which is the last in postorder; -1 if none */
    double flops; /* the most in any of them that is above the pruning line, or 0 */
};

struct tree_layout {
    struct box box;
    double step; /* the distance from one level down to the next */
    int32_t levels;
    struct spot *spot; /* one for each unit */
    int32_t marks;
    struct mark *mark; /* the grid, row after row */
};

/* Fits the plan's units into `box`. Call tree_layout_free() whatever the result. */
spica_status lay_out_tree(const struct plan *plan, struct box box, struct tree_layout *layout);

/* The grid square that a unit falls in. */
struct mark *mark_of(const struct tree_layout *layout, int32_t unit);

/* Frees the arrays. It also accepts a zeroed layout, or one that failed. */
void tree_layout_free(struct tree_layout *layout);

#endif
