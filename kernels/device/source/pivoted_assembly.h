/* All that happens to a front of LDL^T before its pivoting and after it. Its children's delays
 * shift its rows, so their contribution blocks land as map_outgoing() describes. */
#ifndef SPICA_KERNELS_DEVICE_SOURCE_PIVOTED_ASSEMBLY_H
#define SPICA_KERNELS_DEVICE_SOURCE_PIVOTED_ASSEMBLY_H

#include "kernels/device/source/assemble.h"
#include "kernels/device/source/pivoted_front.h"

/* Where a child's outgoing rows go: those that it delays from `at` on, and each other row i to
 * map[i] + received. */
struct route {
    struct interval delayed;
    GLOBAL const int32_t *map;
    int32_t at, received;
};

FUNCTION int32_t routed(const struct route *route, int32_t i)
{
    return i < route->delayed.end ? route->at + i - route->delayed.first
                                  : route->map[i] + route->received;
}

/* The first of a child's `rows` that goes to `goal` or beyond. */
STEP int32_t first_routed_to(const struct route *route, int32_t rows, int32_t goal)
{
    const int32_t among_delayed = route->delayed.first + max32(0, goal - route->at);
    return among_delayed < route->delayed.end
               ? among_delayed
               : first_sent_to(route->map, between(route->delayed.end, rows),
                               goal - route->received);
}

/* Adds what child c has for some columns of `to`. Returns the number of columns that it delays. */
STEP int32_t add_child(int32_t thread, const struct pivoted_forest *all, int32_t c, int32_t at,
                       int32_t received, struct matrix to, struct interval columns)
{
    const struct pivoted_front child = pivoted_front_of(all, c);
    const struct interval delayed = between(child.report->eliminated, child.a.view.columns);
    const int64_t map = all->forest.nodes[c].map + all->forest.nodes[c].columns - delayed.end;
    const struct route route = {delayed, all->forest.maps + map, at, received};
    const struct matrix from = outgoing_from(all, c, &child, delayed.first);
    const int32_t rows = child.a.view.rows, end = first_routed_to(&route, rows, columns.end);
    FOR_COLUMNS (thread, j, first_routed_to(&route, rows, columns.first), end) {
        const int32_t column = routed(&route, j);
        FOR_ROWS (thread, i, j, rows)
            *front_entry(to, routed(&route, i), column) += *front_entry(from, i, j);
    }
    return delayed.end - delayed.first;
}

STEP void start_front(int32_t thread, const struct pivoted_front *front)
{
    for (int32_t j = thread; j < front->a.view.columns; j += THREADS)
        front->permutation[j] = j;
    for (int32_t i = thread; i < front->a.view.rows; i += THREADS)
        row_maxima(front)[i] = 0;
    const struct front_report report = {0, 0};
    const struct step_state step = {0, 0, 0};
    if (thread == 0) {
        *front->report = report;
        *front->step = step;
    }
}

/* Fills some columns of the outgoing triangle with what the update has not written: the delayed
 * columns and, if there are no pivots, zeros. */
STEP void start_outgoing(int32_t thread, const struct pivoted_front *front, struct matrix to,
                         struct interval columns)
{
    const int32_t fully_summed = front->a.view.columns;
    const int32_t end =
        front->report->eliminated > 0 ? min32(fully_summed, columns.end) : columns.end;
    FOR_COLUMNS (thread, j, columns.first, end)
        FOR_ROWS (thread, i, j, front->a.view.rows)
            *front_entry(to, i, j) = j < fully_summed ? *entry(front->a, i, j) : 0;
}

/* The host has permuted the columns that the device left over. This swaps their rows in the
 * device's columns of L, and their places in the permutation. */
STEP void apply_swaps(int32_t thread, int32_t threads, const struct pivoted_front *front)
{
    const int32_t done = front->report->end, columns = front->a.view.columns;
    GLOBAL const int32_t *swaps = (GLOBAL const int32_t *)(front->d + 2 * (int64_t)columns);
    for (int32_t j = thread; j < done; j += threads)
        for (int32_t k = done; k < columns; k++)
            swap_entries(entry(front->a, k, j), entry(front->a, done + swaps[k - done], j));
    for (int32_t k = done; thread == 0 && k < columns; k++)
        swap_in_permutation(front, k, done + swaps[k - done]);
}

/* The first node's group also folds the table of largest entries into its first THREADS. */
STEP void close_front(int32_t thread, const struct pivoted_forest *all, int32_t s,
                      GLOBAL const int32_t *solved)
{
    const struct pivoted_front front = pivoted_front_of(all, s);
    const struct interval subtree = all->forest.subtree;
    const struct front_outcome outcome = {front.a.view.columns, front.report->eliminated,
                                          plan_of(all, s).record * (int64_t)sizeof(scalar)};
    GLOBAL struct front_outcome *outcomes = (GLOBAL struct front_outcome *)all->block;
    GLOBAL scalar *d = (GLOBAL scalar *)(outcomes + (subtree.end - subtree.first));
    if (thread == 0)
        outcomes[s - subtree.first] = outcome;
    for (int32_t e = thread; e < 2 * outcome.eliminated; e += THREADS)
        d[2 * (int64_t)solved[s - subtree.first] + e] = front.d[e];
    GLOBAL real *largest = all->scratch + all->largest;
    for (int32_t e = thread + THREADS; s == subtree.first && e < subtree.end - s; e += THREADS)
        largest[thread] = max_real(largest[thread], largest[e]);
}

/* The groups along y share the columns. Children are added one after another, which fixes the order
 * of each sum. */
KERNEL pivoted_assembly_on_device(struct pivoted_assembly_shape shape, PIVOTED_ARRAYS,
                                  GLOBAL const int64_t *start, GLOBAL const int32_t *row,
                                  GLOBAL const scalar *value)
{
    const struct pivoted_forest all = PIVOTED_FOREST(shape.all);
    const int32_t s = all.forest.batches[shape.all.first + GROUP_X].node;
    const struct tree_node node = all.forest.nodes[s];
    const struct pivoted_front front = pivoted_front_of(&all, s);
    const int32_t received = front.a.view.columns - node.columns;
    const struct original a = {start + shape.start, row + shape.row, value + shape.value,
                               between(node.first, node.first + node.columns), received};
    const bool loads = shape.stage == ASSEMBLY_LOAD, finishes = shape.stage == ASSEMBLY_FINISH;
    const struct matrix to =
        finishes ? outgoing_from(&all, s, &front, front.report->eliminated) : front.a;
    struct interval own = share_of(to.view);

    if (loads && GROUP_Y == 0)
        start_front(THREAD, &front);
    if (loads)
        clear_patch(THREAD, to, rows_of(to.view), own);
    else if (finishes)
        start_outgoing(THREAD, &front, to, own);
    else if (shape.stage == ASSEMBLY_SWAP)
        apply_swaps(GROUP_Y * THREADS + THREAD, GROUPS_Y * THREADS, &front);
    else
        close_front(THREAD, &all, s, (GLOBAL const int32_t *)(all.scratch + shape.solved));
    BARRIER();
    if (loads)
        load_patch(THREAD, a, to, rows_of(to.view), own);
    own.first = finishes ? max32(own.first, front.a.view.columns) : own.first;
    int32_t at = 0;
    for (int32_t c = loads || finishes ? node.first_child : -1; c >= 0;
         c = all.forest.nodes[c].next_sibling) {
        BARRIER();
        at += add_child(THREAD, &all, c, at, received, to, own);
    }
}

#endif
