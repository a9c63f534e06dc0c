/* Lays out the assembly tree for drawing: y by depth, and x by giving each leaf a width that grows
 * with its flops. layout.h defines units, spots and marks. */
#include "cli/picture/layout.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>

/* In pixels: the side of a mark's square, the space above the roots, the least height of a
 * subtree's wedge, and the greatest distance between levels. */
enum { MARK_SIDE = 5, HEADROOM = 26, LEAST_WEDGE_HEIGHT = 64, LONGEST_STEP = 56 };

/* This fraction of the width is divided evenly among the leaves, so that those with few flops show.
 * The rest is divided in proportion to flops. */
static const double EVEN_SHARE = 0.25;

/* Sets the depth and y of every unit. */
static void place_down(const struct plan *plan, struct tree_layout *layout)
{
    struct spot *spot = layout->spot;
    for (int32_t u = plan->units - 1; u >= 0; u--) {
        const int32_t parent = plan->unit[u].parent;
        spot[u].depth = parent < 0 ? 0 : spot[parent].depth + 1;
        layout->levels = max32(layout->levels, spot[u].depth + 1);
    }
    const double room = layout->box.height - HEADROOM - (plan->subtrees ? LEAST_WEDGE_HEIGHT : 20);
    layout->step = fmin(LONGEST_STEP, room / max32(1, layout->levels - 1));
    for (int32_t u = 0; u < plan->units; u++)
        spot[u].y = layout->box.y + HEADROOM + spot[u].depth * layout->step;
}

static void place_over_children(const struct plan *plan, int32_t u, struct spot *spot)
{
    int32_t first = u, last = 0;
    for (int32_t c = plan->unit[u].first_child; c >= 0; c = plan->unit[c].next_sibling) {
        first = min32(first, c);
        last = max32(last, c);
    }
    spot[u].left = spot[first].left;
    spot[u].right = spot[last].right;
    spot[u].x = (spot[first].x + spot[last].x) / 2;
}

/* Sets the x and the extent of every unit. Postorder puts children before their parent. */
static void place_across(const struct plan *plan, struct tree_layout *layout)
{
    struct spot *spot = layout->spot;
    double leaves = 0, flops = 0, x = layout->box.x;
    for (int32_t u = 0; u < plan->units; u++) {
        if (plan->unit[u].first_child < 0) {
            leaves++;
            flops += plan->unit[u].flops;
        }
    }
    for (int32_t u = 0; u < plan->units; u++) {
        if (plan->unit[u].first_child >= 0) {
            place_over_children(plan, u, spot);
            continue;
        }
        const double share = EVEN_SHARE / leaves + (1 - EVEN_SHARE) * plan->unit[u].flops / flops;
        spot[u].left = x;
        spot[u].right = x += share * layout->box.width;
        spot[u].x = (spot[u].left + spot[u].right) / 2;
    }
}

static int32_t squares_along(int pixels)
{
    return pixels / MARK_SIDE + 1;
}

struct mark *mark_of(const struct tree_layout *layout, int32_t unit)
{
    const int32_t across = (int32_t)((layout->spot[unit].x - layout->box.x) / MARK_SIDE);
    const int32_t down = (int32_t)((layout->spot[unit].y - layout->box.y) / MARK_SIDE);
    return &layout->mark[down * squares_along(layout->box.width) + across];
}

/* Fills in each mark from the units that fall in its square. */
static void share_marks(const struct plan *plan, struct tree_layout *layout)
{
    for (int32_t m = 0; m < layout->marks; m++)
        layout->mark[m].unit = -1;
    for (int32_t u = plan->units - 1; u >= 0; u--) {
        struct mark *mark = mark_of(layout, u);
        if (mark->unit < 0)
            mark->unit = u;
        if (!plan->unit[u].pruned)
            mark->flops = fmax(mark->flops, plan->unit[u].flops);
    }
}

spica_status lay_out_tree(const struct plan *plan, struct box box, struct tree_layout *layout)
{
    *layout = (struct tree_layout){.box = box};
    layout->marks = squares_along(box.width) * squares_along(box.height);
    layout->spot = allocate_zeroed(plan->units, sizeof *layout->spot);
    layout->mark = allocate_zeroed(layout->marks, sizeof *layout->mark);
    if (!layout->spot || !layout->mark)
        return SPICA_ERROR_MEMORY;
    place_down(plan, layout);
    place_across(plan, layout);
    share_marks(plan, layout);
    return SPICA_OK;
}

void tree_layout_free(struct tree_layout *layout)
{
    free(layout->spot);
    free(layout->mark);
}
