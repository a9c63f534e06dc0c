/* LDL^T with a posteriori threshold pivoting on the fronts of one batch (see pivoted_front.h),
 * after Duff, Hogg and Lopez, "A new sparse LDL^T solver using a posteriori threshold pivoting"
 * (2020).
 *
 * A step chooses pivots within the window of the next columns, computes L under them in the
 * workspace, and accepts the leading pivots under which no |l| exceeds the bound. The front itself
 * is only permuted until then, so nothing needs restoring. Columns that fail are set aside at the
 * end of the round, and are tried again in the next. What the last round leaves is for the host. */
#ifndef SPICA_KERNELS_DEVICE_SOURCE_PIVOTING_H
#define SPICA_KERNELS_DEVICE_SOURCE_PIVOTING_H

#include "kernels/device/source/pivoted_front.h"
#include "kernels/device/source/update.h"
#include "kernels/device/source/window.h"

STEP int32_t accepted_pivots(const struct pivoted_front *front)
{
    int32_t accepted = 0;
    while (accepted < front->step->chosen && window_passed(front)[accepted])
        accepted++;
    return accepted;
}

/* Interchanges the rows j < k of a front, and its columns j and k. */
STEP void interchange(int32_t thread, const struct pivoted_front *front, int32_t j, int32_t k)
{
    const struct matrix a = front->a;
    for (int32_t i = thread; i < a.view.rows; i += THREADS)
        if (i != k)
            swap_entries(entry(a, max32(i, j), min32(i, j)),
                         i == j ? entry(a, k, k) : entry(a, max32(i, k), min32(i, k)));
    if (thread == 0)
        swap_in_permutation(front, j, k);
}

/* Sets column c of the window aside if its pivot has failed, and returns the new `end` of the
 * columns to try. Columns that found no pivot stay for the next window, where they meet new
 * partners, unless they fill most of this one. */
STEP int32_t set_aside(int32_t thread, const struct pivoted_front *front, int32_t c, int32_t end)
{
    const struct step_state step = *front->step;
    if (c < step.chosen ? window_passed(front)[c] : 2 * step.chosen >= step.size)
        return end;
    if (front->report->eliminated + c < end - 1)
        interchange(thread, front, front->report->eliminated + c, end - 1);
    return end - 1;
}

FUNCTION void settle_step(const struct pivoted_front *front, int32_t stages, int32_t limit)
{
    const struct step_state step = *front->step;
    const bool settles = stages & PIVOTING_SETTLE, opens = stages & PIVOTING_OPEN;
    const int32_t done = front->report->eliminated;
    const int32_t accepted = settles ? accepted_pivots(front) : step.size;
    int32_t end = front->report->end;
    for (int32_t c = step.size - 1; c >= accepted; c--) {
        BARRIER();
        end = set_aside(THREAD, front, c, end);
    }
    BARRIER();
    if (settles && THREAD == 0) {
        const struct step_state settled = {0, 0, opens ? done + accepted : step.applied};
        *front->step = settled;
        front->report->eliminated = done + accepted;
        front->report->end = opens ? limit : end;
    }
}

/* Turns the first `count` entries in row i of the step's columns from L D into L, and tests them. A
 * NaN fails, and both columns of a 2x2 pivot fail together. */
STEP void divide_row(const struct pivoted_front *front, int32_t i, int32_t count, real growth,
                     real negligible)
{
    const struct matrix l = step_columns(front);
    GLOBAL const scalar *d = front->d + 2 * (int64_t)front->report->eliminated;
    for (int32_t c = 0, last = 0; c < count; c = last + 1) {
        last = c + (d[2 * c + 1] != 0);
        const struct pair single = {1 / d[2 * c], 0, 1 / d[2 * c]};
        const struct pair inverse =
            c == last ? single : inverse_of_pair(d[2 * c], d[2 * c + 1], d[2 * c + 2]);
        const scalar x = *entry(l, i, c), y = *entry(l, i, last);
        const scalar left = drop_below(x * inverse.first + y * inverse.off, negligible);
        const scalar right = drop_below(x * inverse.off + y * inverse.second, negligible);
        *entry(l, i, c) = left;
        *entry(l, i, last) = right;
        if (!(fabs(left) <= growth && fabs(right) <= growth)) {
            ATOMIC_MIN(window_passed(front) + c, 0);
            ATOMIC_MIN(window_passed(front) + last, 0);
        }
    }
}

/* Writes row r of the factored window to the step's columns. */
STEP void copy_window_row(int32_t r, const struct pivoted_front *front,
                          LOCAL struct pivot_window *w, int32_t chosen, real growth,
                          real negligible)
{
    const int32_t done = front->report->eliminated, i = done + r;
    const struct matrix l = step_columns(front);
    const bool is_second = r > 0 && r < chosen && front->d[2 * (int64_t)i - 1] != 0;
    const int32_t before = min32(chosen, r - is_second);
    for (int32_t c = 0; c < before; c++)
        *entry(l, i, c) = *in_window(w, w->order[r], w->order[c]);
    divide_row(front, i, before, growth, negligible);
    for (int32_t c = before; r < chosen && c <= r; c++)
        *entry(l, i, c) = c == r;
}

/* Starts a step: factors the next window, and permutes it in the front. Returns its size. */
FUNCTION int32_t choose_in_window(const struct pivoted_front *front, LOCAL struct pivot_window *w,
                                  struct pivoting_shape shape)
{
    const int32_t done = front->report->eliminated;
    const int32_t size =
        shape.stages & PIVOTING_CHOOSE ? min32(STEP_COLUMNS, front->report->end - done) : 0;
    const struct matrix square = part_of(front->a, done, done, size, size);
    if (THREAD < size)
        window_passed(front)[THREAD] = 1;
    const int32_t chosen = factorize_window(w, square, shape.small, front->d + 2 * (int64_t)done);
    if (THREAD < size) {
        copy_window_row(THREAD, front, w, chosen, shape.growth, shape.negligible);
        window_order(front)[THREAD] = w->order[THREAD];
        w->partner[THREAD] = front->permutation[done + w->order[THREAD]];
    }
    BARRIER();
    load_window(THREAD, w, square, true);
    BARRIER();
    store_window(THREAD, w, square);
    if (THREAD < size)
        front->permutation[done + THREAD] = w->partner[THREAD];
    if (THREAD == 0 && size > 0) {
        front->step->size = size;
        front->step->chosen = chosen;
    }
    return size;
}

/* Permutes the entries that row and column i of the front share with the window, through row i of
 * the step's columns. Below the window, that row then becomes one of L. */
FUNCTION void apply_to_row(int32_t i, const struct pivoted_front *front, real growth,
                           real negligible)
{
    const struct step_state step = *front->step;
    const int32_t done = front->report->eliminated;
    const struct matrix a = front->a, l = step_columns(front);
    GLOBAL const int32_t *order = window_order(front);
    if (i >= done && i < done + step.size)
        return;
    for (int32_t c = 0; c < step.size; c++)
        *entry(l, i, c) = i < done ? *entry(a, done + order[c], i) : *entry(a, i, done + order[c]);
    for (int32_t c = 0; c < step.size; c++)
        *(i < done ? entry(a, done + c, i) : entry(a, i, done + c)) = *entry(l, i, c);
    if (i < done)
        return;
    for (int32_t c = 1; c < step.chosen; c++) {
        scalar sum = *entry(l, i, c);
        for (int32_t k = 0; k < c; k++)
            sum = fma(-*entry(l, i, k), *entry(l, done + c, k), sum);
        *entry(l, i, c) = sum;
    }
    divide_row(front, i, step.chosen, growth, negligible);
}

STEP void apply_to_rows(int32_t thread, int32_t threads, const struct pivoted_front *front,
                        real growth, real negligible)
{
    for (int32_t i = thread; front->step->size > 0 && i < front->a.view.rows; i += threads)
        apply_to_row(i, front, growth, negligible);
}

/* Stores the accepted columns of L in the front. */
STEP void commit_rows(int32_t thread, int32_t threads, const struct pivoted_front *front)
{
    const int32_t done = front->report->eliminated, accepted = accepted_pivots(front);
    const struct matrix l = step_columns(front);
    for (int32_t i = done + thread; accepted > 0 && i < l.view.rows; i += threads) {
        real largest = row_maxima(front)[i];
        for (int32_t c = 0; c < accepted && done + c <= i; c++) {
            *entry(front->a, i, done + c) = *entry(l, i, c);
            largest = done + c < i ? larger(largest, *entry(l, i, c)) : largest;
        }
        row_maxima(front)[i] = largest;
    }
}

/* The update that some stages call for, which is empty if there is none. */
STEP struct product pivoted_product(const struct pivoted_forest *all, int32_t s,
                                    const struct pivoted_front *front, int32_t stages,
                                    int32_t limit)
{
    const int32_t rows = front->a.view.rows, fully_summed = front->a.view.columns;
    struct product p = {front->a, front->a, front->a, front->d, 0, LAND_ADD};
    struct interval pivots = {0, 0}, columns = {rows, rows};
    if (stages & PIVOTING_UPDATE) {
        pivots.end = accepted_pivots(front);
        columns = between(front->report->eliminated + pivots.end, limit);
        p.a = step_columns(front);
        p.d += 2 * (int64_t)front->report->eliminated;
    } else if (stages & PIVOTING_BEYOND) {
        pivots = between(front->step->applied, front->report->eliminated);
        columns = between(limit, fully_summed);
    } else if (stages & PIVOTING_CONTRIBUTE) {
        pivots.end = front->report->eliminated;
        columns.first = fully_summed;
        p.c = outgoing_from(all, s, front, fully_summed);
        p.landing = LAND_OVERWRITE;
    }
    const int32_t depth = pivots.end - pivots.first;
    p.a = part_of(p.a, columns.first, pivots.first, rows - columns.first, depth);
    p.b = part_of(p.a, 0, 0, depth > 0 ? columns.end - columns.first : 0, depth);
    p.d += 2 * (int64_t)pivots.first;
    return p;
}

FUNCTION void record_largest(const struct pivoted_front *front, LOCAL struct pivot_window *w,
                             bool records, GLOBAL real *result)
{
    real largest = 0;
    if (records && THREAD < STEP_COLUMNS) {
        for (int32_t i = THREAD; i < front->a.view.rows; i += STEP_COLUMNS)
            largest = larger(largest, row_maxima(front)[i]);
        w->largest[THREAD] = largest;
    }
    BARRIER();
    if (records && THREAD == 0) {
        for (int32_t t = 1; t < STEP_COLUMNS; t++)
            largest = larger(largest, w->largest[t]);
        *result = largest;
    }
}

/* A stage that is not asked for passes its barriers with nothing to do. Compilers for CPUs cope
 * badly with barriers in branches. */
KERNEL pivoting_on_device(struct pivoting_shape shape, PIVOTED_ARRAYS)
{
    LOCAL_VARIABLE struct slabs slabs;
    LOCAL_VARIABLE struct pivot_window window;
    const struct pivoted_forest all = PIVOTED_FOREST(shape.all);
    const int32_t s = all.forest.batches[shape.all.first + GROUP_X].node;
    const struct pivoted_front front = pivoted_front_of(&all, s);
    const int32_t limit = min32(front.a.view.columns, (shape.round + 1) * ROUND_COLUMNS);
    const int32_t thread = GROUP_Y * THREADS + THREAD, threads = GROUPS_Y * THREADS;
    for (int32_t stages = shape.stages; stages != 0;) {
        BARRIER();
        settle_step(&front, stages, limit);
        BARRIER();
        const int32_t size = choose_in_window(&front, &window, shape);
        BARRIER();
        if (stages & PIVOTING_APPLY)
            apply_to_rows(thread, threads, &front, shape.growth, shape.negligible);
        BARRIER();
        if (stages & PIVOTING_UPDATE)
            commit_rows(thread, threads, &front);
        const struct product p = pivoted_product(&all, s, &front, stages, limit);
        const int32_t down = pieces(p.a.view.rows, BLOCK);
        BARRIER();
        for (int32_t b = GROUP_Y; b < down * pieces(p.b.view.rows, BLOCK); b += GROUPS_Y)
            update_block(p, b % down * BLOCK, b / down * BLOCK, &slabs);
        BARRIER();
        stages = size > 0 && stages & PIVOTING_REPEAT ? stages & ~PIVOTING_OPEN : 0;
    }
    BARRIER();
    record_largest(&front, &window, shape.stages & PIVOTING_REPORT,
                   all.scratch + all.largest + place_in_subtree(&all, s));
}

#endif
