/* Where the units of a plan go in a drawing of the tree. Its leaves stand side by side in
 * postorder, and a parent stands over the middle of its children. */
#ifndef SPICA_CLI_PICTURE_LAYOUT_H
#define SPICA_CLI_PICTURE_LAYOUT_H

#include "cli/picture/svg.h"
#include "lib/analyse/plan.h"

struct spot {
    double x, y;
    double left, right; /* of the leaves under it */
    int32_t depth;
};

/* Units that fall in one square of a coarse tiling share a mark, which bounds the size of the file.
 */
struct mark {
    int32_t unit; /* the first of them from the root down, or -1 */
    double flops; /* of the heaviest above the pruning line, or 0 */
};

struct tree_layout {
    struct box box;
    double step; /* from one level down to the next */
    int32_t levels;
    struct spot *spot; /* of each unit */
    int32_t marks;
    struct mark *mark;
};

spica_status lay_out_tree(const struct plan *plan, struct box box, struct tree_layout *layout);

struct mark *mark_of(const struct tree_layout *layout, int32_t unit);

/* Also safe after a failure. */
void tree_layout_free(struct tree_layout *layout);

#endif
