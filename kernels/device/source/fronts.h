/* Cholesky on the fronts of one batch of a subtree (see tree.h). A launch may run several stages
 * only if it has one group for each front. */
#ifndef SPICA_KERNELS_DEVICE_SOURCE_FRONTS_H
#define SPICA_KERNELS_DEVICE_SOURCE_FRONTS_H

#include "kernels/device/source/assemble.h"
#include "kernels/device/source/eliminate.h"
#include "kernels/device/source/tree.h"
#include "kernels/device/source/update.h"

/* Where contribution blocks lie: those of the subtree's roots in `output`, and the rest on the
 * stack. */
struct areas {
    GLOBAL scalar *stack, *output;
};

STEP struct matrix contribution_in(const struct forest *forest, struct areas areas, int32_t s)
{
    GLOBAL const struct tree_node *node = forest->nodes + s;
    const int64_t offset =
        is_root(forest, s) ? node->contribution_offset : forest->batches[s].contribution_offset;
    const int32_t order = node->rows - node->columns;
    const struct view view = {offset, order, order, 1, 0, node->columns, node->columns};
    return matrix_in(is_root(forest, s) ? areas.output : areas.stack, view);
}

/* One child after another, which fixes the order of each sum. */
FUNCTION void assemble_children(const struct forest *forest, struct areas areas, int32_t s,
                                struct matrix to)
{
    const struct interval own = share_of(to.view);
    for (int32_t c = forest->nodes[s].first_child; c >= 0; c = forest->nodes[c].next_sibling) {
        const struct matrix from = contribution_in(forest, areas, c);
        GLOBAL const int32_t *map = forest->maps + forest->nodes[c].map;
        const struct interval rows = rows_of(from.view);
        const struct interval columns =
            between(first_sent_to(map, rows, own.first), first_sent_to(map, rows, own.end));
        BARRIER();
        assemble_patch(THREAD, from, map, to, rows, columns, true);
    }
}

/* A panel of L from its diagonal down, which is empty if the front has fewer. */
STEP struct matrix panel_of(struct matrix l, int32_t panel)
{
    int32_t first = 0;
    for (int32_t p = 0; p < panel && first < l.view.columns; p++)
        first += panel_width(l.view.columns - first);
    if (first == l.view.columns)
        return part_of(l, first, first, 0, 0);
    return part_of(l, first, first, l.view.rows - first, panel_width(l.view.columns - first));
}

STEP struct matrix below_triangle(struct matrix l)
{
    return part_of(l, l.view.columns, 0, l.view.rows - l.view.columns, l.view.columns);
}

FUNCTION void eliminate_panel(struct matrix panel, bool factorizes, real negligible,
                              LOCAL struct slabs *slabs)
{
    const struct matrix triangle = part_of(panel, 0, 0, panel.view.columns, panel.view.columns);
    eliminate_rows(triangle, factorizes ? triangle : below_triangle(panel), factorizes, negligible,
                   GROUP_Y, GROUPS_Y, slabs);
}

/* Updates the columns of `c` that come after those of `l`. */
FUNCTION void update_after(struct matrix l, struct matrix c, int32_t landing,
                           LOCAL struct slabs *slabs)
{
    const struct matrix a = below_triangle(l);
    const int32_t columns = columns_of(c.view).end - a.view.first_row;
    const struct product product = {a, part_of(a, 0, 0, columns, a.view.columns), c, 0, 0, landing};
    const int32_t down = pieces(a.view.rows, BLOCK);
    for (int32_t block = GROUP_Y; block < down * pieces(columns, BLOCK); block += GROUPS_Y)
        update_block(product, block % down * BLOCK, block / down * BLOCK, slabs);
}

/* As on the CPU, the contribution is written by the update and only then added to. The barriers
 * on both sides of the branches keep a compiler for CPUs from copying what follows into each. */
KERNEL fronts_on_device(struct fronts_shape shape, TREE_ARRAYS, GLOBAL scalar *factor,
                        GLOBAL scalar *stack, GLOBAL scalar *output, GLOBAL const int64_t *start,
                        GLOBAL const int32_t *row, GLOBAL const scalar *value,
                        GLOBAL int32_t *flags)
{
    LOCAL_VARIABLE struct slabs slabs;
    const struct forest forest = FOREST(shape.tree);
    const struct areas areas = {OPTIONAL(stack, shape.stack), OPTIONAL(output, shape.output)};
    const int32_t s = forest.batches[shape.first + GROUP_X].node;
    const struct tree_node node = forest.nodes[s];
    const struct original a = {start + shape.start, row + shape.row, value + shape.value,
                               between(node.first, node.first + node.columns), 0};
    const struct view view = {shape.l + node.l_offset, node.rows, node.columns, 1, node.rows, 0, 0};
    const struct matrix l = matrix_in(factor, view);
    const struct matrix panel = panel_of(l, shape.panel);
    const struct matrix contribution = contribution_in(&forest, areas, s);

    if (shape.first_stage == STAGE_LOAD)
        clear_patch(THREAD, l, rows_of(view), share_of(view));
    BARRIER();
    if (shape.first_stage == STAGE_LOAD)
        load_patch(THREAD, a, l, rows_of(view), share_of(view));
    for (int32_t stage = shape.first_stage; stage <= shape.last_stage; stage++) {
        BARRIER();
        if (stage == STAGE_LOAD || stage == STAGE_FINISH)
            assemble_children(&forest, areas, s, stage == STAGE_LOAD ? l : contribution);
        else if (stage == STAGE_TRIANGLE || stage == STAGE_BELOW)
            eliminate_panel(panel, stage == STAGE_TRIANGLE, shape.negligible, &slabs);
        else
            update_after(stage == STAGE_BESIDE ? panel : l,
                         stage == STAGE_BESIDE ? l : contribution,
                         stage == STAGE_BESIDE ? LAND_ADD : LAND_OVERWRITE, &slabs);
        BARRIER();
    }
    BARRIER();
    if (shape.last_stage == STAGE_FINISH && GROUP_Y == 0)
        check_pivots(THREAD, l, node.first, a.start, a.value, shape.limits, flags);
}

#endif
