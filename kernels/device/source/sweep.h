/* Forward and backward substitution on the fronts of one batch of a subtree (see tree.h), with the
 * bits of the CPU's. A launch has one group for each front, unless it runs only the update.
 *
 * Each front has a vector of its own, with `width` entries in a row, which is a column-major X^T.
 * In LDL^T a second copy of its fully summed rows follows, in their order before pivoting. */
#ifndef SPICA_KERNELS_DEVICE_SOURCE_SWEEP_H
#define SPICA_KERNELS_DEVICE_SOURCE_SWEEP_H

#include "kernels/device/source/eliminate.h"
#include "kernels/device/source/tree.h"
#include "kernels/device/source/update.h"

struct swept_forest {
    struct forest forest;
    GLOBAL scalar *factor, *vectors;
    GLOBAL const struct vector_entry *table;
    int32_t width;
    bool forward, pivoted;
};

struct swept_front {
    struct matrix l;                   /* the columns that it eliminated */
    struct matrix x;                   /* its vector, as X^T */
    GLOBAL const int32_t *permutation; /* null for Cholesky */
    int32_t fully_summed, received;
};

STEP struct swept_front swept_front_of(const struct swept_forest *all, int32_t s)
{
    GLOBAL const struct tree_node *node = all->forest.nodes + s;
    int32_t fully_summed = node->columns, eliminated = node->columns;
    int64_t offset = node->l_offset;
    GLOBAL const int32_t *permutation = 0;
    if (all->pivoted) {
        const struct front_outcome outcome =
            ((GLOBAL const struct front_outcome *)all->factor)[s - all->forest.subtree.first];
        fully_summed = outcome.fully_summed;
        eliminated = outcome.eliminated;
        offset = outcome.offset / (int64_t)sizeof(scalar);
        permutation = (GLOBAL const int32_t *)(all->factor + offset);
        offset += index_entries(fully_summed);
    }
    const int32_t rows = fully_summed + node->rows - node->columns, width = all->width;
    const struct view l = {offset, rows, eliminated, 1, rows, 0, 0};
    const struct view x = {(int64_t)all->table[s].vector * width, width, rows, 1, width, 0, 0};
    const struct swept_front front = {matrix_in(all->factor, l), matrix_in(all->vectors, x),
                                      permutation, fully_summed, fully_summed - node->columns};
    return front;
}

/* Entry c of row i of a front's vector, in the order before pivoting. */
FUNCTION GLOBAL scalar *unpivoted(const struct swept_front *front, int32_t i, int32_t c)
{
    const bool is_apart = front->permutation && i < front->fully_summed;
    return entry(front->x, c, is_apart ? front->x.view.columns + i : i);
}

/* Going forward, fills a front's vector with its own rows of x and with zeros. Going backward,
 * copies those rows to x. */
STEP void move_own(int32_t thread, const struct swept_forest *all, int32_t s, GLOBAL scalar *x)
{
    const struct swept_front front = swept_front_of(all, s);
    const int32_t width = all->width;
    const struct interval own = between(front.received, front.fully_summed);
    const int64_t first =
        all->forest.nodes[s].first - all->forest.nodes[all->forest.subtree.first].first;
    for (int32_t e = thread; e < front.x.view.columns * width; e += THREADS) {
        const int32_t i = e / width, c = e % width;
        const int64_t in_x = (first + i - own.first) * width + c;
        if (all->forward)
            *unpivoted(&front, i, c) = holds(own, i) ? x[in_x] : 0;
        else if (holds(own, i))
            x[in_x] = *unpivoted(&front, i, c);
    }
}

/* Going forward, copies the rows of a front's pivots to x and, for a root, the others to
 * `outgoing`. Going backward, copies them from there. */
STEP void move_solved(int32_t thread, const struct swept_forest *all, int32_t s, GLOBAL scalar *x,
                      GLOBAL scalar *outgoing)
{
    const struct swept_front front = swept_front_of(all, s);
    const int32_t solved = front.l.view.columns * all->width;
    const int32_t count = is_root(&all->forest, s) ? front.x.view.columns * all->width : solved;
    for (int32_t e = thread; e < count; e += THREADS) {
        GLOBAL scalar *own = entry(front.x, 0, 0) + e;
        GLOBAL scalar *other =
            e < solved ? x + ((int64_t)all->table[s].solved * all->width + e)
                       : outgoing + ((int64_t)all->table[s].outgoing * all->width + e - solved);
        *(all->forward ? other : own) = *(all->forward ? own : other);
    }
}

STEP void permute_vector(int32_t thread, const struct swept_front *front, bool forward)
{
    const int32_t width = front->x.view.rows;
    for (int32_t e = thread; front->permutation && e < front->fully_summed * width; e += THREADS) {
        GLOBAL scalar *after = entry(front->x, 0, 0) + e;
        GLOBAL scalar *before = unpivoted(front, front->permutation[e / width], e % width);
        *(forward ? after : before) = *(forward ? before : after);
    }
}

/* Adds the outgoing rows of child c to its parent's, or copies them from there. Its delayed rows
 * are the parent's from `at` on. Returns their number. */
STEP int32_t exchange_child(int32_t thread, const struct swept_forest *all,
                            const struct swept_front *parent, int32_t c, int32_t at)
{
    const struct swept_front child = swept_front_of(all, c);
    const int32_t width = all->width, eliminated = child.l.view.columns;
    const int64_t map = all->forest.nodes[c].map - child.received;
    for (int32_t e = eliminated * width + thread; e < child.x.view.columns * width; e += THREADS) {
        const int32_t i = e / width;
        const int32_t row = i < child.fully_summed ? at + i - eliminated
                                                   : parent->received + all->forest.maps[map + i];
        GLOBAL scalar *below = entry(child.x, 0, 0) + e, *above = unpivoted(parent, row, e % width);
        if (all->forward)
            *above += *below;
        else
            *below = *above;
    }
    return child.fully_summed - eliminated;
}

/* One child after another, which fixes the order of each sum. */
FUNCTION void exchange_children(const struct swept_forest *all, const struct swept_front *front,
                                int32_t s)
{
    if (!all->forward)
        permute_vector(THREAD, front, false);
    int32_t at = 0;
    for (int32_t c = all->forest.nodes[s].first_child; c >= 0;
         c = all->forest.nodes[c].next_sibling) {
        BARRIER();
        at += exchange_child(THREAD, all, front, c, at);
    }
    BARRIER();
    if (all->forward)
        permute_vector(THREAD, front, true);
}

/* The columns of a panel, of which there are none if the front has fewer panels. */
FUNCTION struct interval sweep_panel(const struct swept_front *front, int32_t panel)
{
    const int32_t columns = front->l.view.columns;
    return between(min32(panel * SWEEP_PANEL, columns), min32((panel + 1) * SWEEP_PANEL, columns));
}

FUNCTION struct matrix vector_rows(const struct swept_front *front, int32_t first, int32_t end)
{
    return part_of(front->x, 0, first, front->x.view.rows, end - first);
}

/* A backward substitution is a forward one on L^T and x read from their ends. */
FUNCTION void solve_panel(const struct swept_front *front, struct interval panel, bool forward,
                          LOCAL struct slabs *slabs)
{
    const int32_t n = panel.end - panel.first;
    struct matrix l = part_of(front->l, panel.first, panel.first, n, n);
    struct matrix x = vector_rows(front, panel.first, panel.end);
    if (!forward) {
        l.view = view_reversed(view_transposed(view_reversed(l.view)));
        x.view = view_reversed(x.view);
    }
    eliminate_rows(l, x, false, 0, 0, 1, slabs);
}

/* Going forward, the product that takes a solved panel from all the rows below it. Going backward,
 * the one that takes the rows of the next panel, or all rows below the last, from all the rows up
 * to this panel's end. The rows are numbered so that all of C is below the diagonal. */
STEP struct product panel_product(const struct swept_front *front, struct interval panel,
                                  bool forward)
{
    const int32_t rows = front->l.view.rows, columns = front->l.view.columns;
    const int32_t end = panel.end == panel.first          ? panel.end
                        : forward || panel.end == columns ? rows
                                                          : min32(panel.end + SWEEP_PANEL, columns);
    const int32_t first = forward ? panel.first : 0;
    const struct matrix l = part_of(front->l, panel.end, first, end - panel.end, panel.end - first);
    const struct matrix beside = vector_rows(front, first, panel.end);
    const struct matrix below = vector_rows(front, panel.end, end);
    struct product p = {l, forward ? beside : below, forward ? below : beside, 0, 0, LAND_CONTINUE};
    if (!forward) {
        p.a.view = view_reversed(view_transposed(l.view));
        p.b.view = view_reversed(p.b.view);
    }
    p.c.view = view_transposed(p.c.view);
    p.a.view.first_row = p.c.view.first_row = front->x.view.rows;
    return p;
}

FUNCTION void update_by_panel(const struct swept_front *front, struct interval panel, bool forward,
                              LOCAL struct slabs *slabs)
{
    const struct product product = panel_product(front, panel, forward);
    for (int32_t i = GROUP_Y * BLOCK; i < product.a.view.rows; i += GROUPS_Y * BLOCK)
        update_block(product, i, 0, slabs);
}

/* Each stage finds its front anew, which leaves it more registers. */
KERNEL sweep_on_device(struct sweep_shape shape, TREE_ARRAYS, GLOBAL scalar *factor,
                       GLOBAL const int32_t *table, GLOBAL scalar *vectors, GLOBAL scalar *x,
                       GLOBAL scalar *outgoing)
{
    LOCAL_VARIABLE struct slabs slabs;
    const struct swept_forest all = {FOREST(shape.tree),
                                     factor + shape.l,
                                     vectors + shape.vectors,
                                     (GLOBAL const struct vector_entry *)(table + shape.table),
                                     shape.width,
                                     shape.forward != 0,
                                     shape.pivoted != 0};
    const int32_t s = all.forest.batches[shape.first + GROUP_X].node;

    if (shape.stage == SWEEP_OWN)
        move_own(THREAD, &all, s, x + shape.x);
    else if (shape.stage == SWEEP_SOLVED)
        move_solved(THREAD, &all, s, x + shape.x, OPTIONAL(outgoing, shape.outgoing));
    for (int32_t done = 0; done < shape.stages; done++) {
        const int32_t stage = all.forward ? shape.stage + done : shape.stage - done;
        BARRIER();
        const struct swept_front front = swept_front_of(&all, s);
        const struct interval panel = sweep_panel(&front, shape.panel);
        if (stage == SWEEP_CHILDREN)
            exchange_children(&all, &front, s);
        else if (stage == SWEEP_TRIANGLE)
            solve_panel(&front, panel, all.forward, &slabs);
        else if (stage == SWEEP_UPDATE)
            update_by_panel(&front, panel, all.forward, &slabs);
        BARRIER();
    }
}

#endif
