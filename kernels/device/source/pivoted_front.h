/* A front of LDL^T in a subtree (see tree.h and records.h), as its kernels see it. Its rows and
 * columns are numbered as in base/outcome.h. */
#ifndef SPICA_KERNELS_DEVICE_SOURCE_PIVOTED_FRONT_H
#define SPICA_KERNELS_DEVICE_SOURCE_PIVOTED_FRONT_H

#include "kernels/device/source/tree.h"

struct pivoted_forest {
    struct forest forest;
    GLOBAL scalar *block, *scratch, *output;
    int32_t plans, reports, largest;
};

/* The first six arrays of such a kernel, and the forest that they make with a pivoted_shape. */
#define PIVOTED_ARRAYS                                                                             \
    TREE_ARRAYS, GLOBAL scalar *block, GLOBAL scalar *scratch, GLOBAL scalar *output
#define PIVOTED_FOREST(all)                                                                        \
    {                                                                                              \
        FOREST((all).tree), block + (all).block, scratch + (all).scratch,                          \
            OPTIONAL(output, (all).output), (all).plans, (all).reports, (all).largest              \
    }

struct pivoted_front {
    struct matrix a; /* its fully summed columns, with all its rows */
    GLOBAL int32_t *permutation;
    GLOBAL scalar *d;
    GLOBAL struct front_report *report;
    GLOBAL struct step_state *step;
};

FUNCTION int32_t place_in_subtree(const struct pivoted_forest *all, int32_t s)
{
    return all->forest.batches[s].place - all->forest.subtree.first;
}

FUNCTION struct front_plan plan_of(const struct pivoted_forest *all, int32_t s)
{
    return (
        (GLOBAL const struct front_plan *)(all->scratch + all->plans))[place_in_subtree(all, s)];
}

STEP struct pivoted_front pivoted_front_of(const struct pivoted_forest *all, int32_t s)
{
    const struct front_plan plan = plan_of(all, s);
    const int32_t rows =
        plan.fully_summed + all->forest.nodes[s].rows - all->forest.nodes[s].columns;
    const struct record record = record_at(plan.record, rows, plan.fully_summed);
    const struct view a = {record.panel, rows, plan.fully_summed, 1, rows, 0, 0};
    const struct pivoted_front front = {
        matrix_in(all->block, a), (GLOBAL int32_t *)(all->block + plan.record),
        all->block + record.d,
        (GLOBAL struct front_report *)(all->scratch + all->reports) + place_in_subtree(all, s),
        (GLOBAL struct step_state *)(all->scratch + plan.work)};
    return front;
}

FUNCTION struct front_work work_of(const struct pivoted_front *front)
{
    return work_at(0, front->a.view.rows, front->a.view.columns);
}

/* For each column of the window, where it was before the step. */
FUNCTION GLOBAL int32_t *window_order(const struct pivoted_front *front)
{
    return (GLOBAL int32_t *)((GLOBAL scalar *)front->step + work_of(front).columns);
}

/* For each column of the window, 1 until an entry of L under it fails the test, and then 0. */
FUNCTION GLOBAL int32_t *window_passed(const struct pivoted_front *front)
{
    return window_order(front) + min32(STEP_COLUMNS, front->a.view.columns);
}

FUNCTION GLOBAL real *row_maxima(const struct pivoted_front *front)
{
    return (GLOBAL scalar *)front->step + work_of(front).largest;
}

/* The columns of L that a step computes, with all the front's rows. */
FUNCTION struct matrix step_columns(const struct pivoted_front *front)
{
    const int32_t rows = front->a.view.rows;
    const struct view l = {
        work_of(front).l, rows, min32(STEP_COLUMNS, front->a.view.columns), 1, rows, 0, 0};
    return matrix_in((GLOBAL scalar *)front->step, l);
}

/* The packed triangle of a finished front's outgoing rows, from row and column `first` on. */
STEP struct matrix outgoing_from(const struct pivoted_forest *all, int32_t s,
                                 const struct pivoted_front *front, int32_t first)
{
    const int32_t rows = front->a.view.rows;
    const int64_t skipped =
        triangle_size(rows - front->report->eliminated) - triangle_size(rows - first);
    const struct view view = {
        plan_of(all, s).contribution + skipped, rows - first, rows - first, 1, 0, first, first};
    return matrix_in(is_root(&all->forest, s) ? all->output : all->scratch, view);
}

FUNCTION void swap_entries(GLOBAL scalar *x, GLOBAL scalar *y)
{
    const scalar kept = *x;
    *x = *y;
    *y = kept;
}

FUNCTION void swap_in_permutation(const struct pivoted_front *front, int32_t j, int32_t k)
{
    const int32_t kept = front->permutation[j];
    front->permutation[j] = front->permutation[k];
    front->permutation[k] = kept;
}

#endif
