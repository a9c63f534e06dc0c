/* P W P^T = L D L^T for a window W on a front's diagonal, in local memory, with the complete
 * pivoting of Bunch and Parlett, "Direct methods for solving symmetric indefinite systems of linear
 * equations" (1971). It stops when no entry that is left can be a pivot.
 *
 * Nothing is swapped. A column that has become a pivot is marked, and keeps its entries of L D. */
#ifndef SPICA_KERNELS_DEVICE_SOURCE_WINDOW_H
#define SPICA_KERNELS_DEVICE_SOURCE_WINDOW_H

#include "kernels/device/source/pivots.h"

/* (1 + sqrt(17)) / 8. A 1x1 pivot is at least this share of the largest entry. */
#define BUNCH_ALPHA 0.6403882032022076

struct pivot_window {
    scalar column[STEP_COLUMNS][STEP_COLUMNS + 1]; /* its lower triangle */
    real largest[STEP_COLUMNS];                    /* of each row, left of the diagonal */
    int32_t partner[STEP_COLUMNS];                 /* the column of that entry */
    int32_t is_taken[STEP_COLUMNS];
    int32_t order[STEP_COLUMNS]; /* the pivots' columns, and at the end the others too */
    int32_t latest;              /* the order of the latest pivot, or 0 if there is none */
};

FUNCTION LOCAL scalar *in_window(LOCAL struct pivot_window *w, int32_t i, int32_t j)
{
    return &w->column[min32(i, j)][max32(i, j)];
}

/* A NaN is passed over. */
STEP void scan_row(int32_t i, LOCAL struct pivot_window *w)
{
    real largest = 0;
    int32_t partner = 0;
    for (int32_t j = 0; j < i; j++) {
        if (!w->is_taken[j] && fabs(w->column[j][i]) > largest) {
            largest = fabs(w->column[j][i]);
            partner = j;
        }
    }
    w->largest[i] = largest;
    w->partner[i] = partner;
}

/* For one thread: makes the next pivot, which starts at column k of D. Its entries must exceed
 * `small`. A 2x2 pivot then has no eigenvalue below a third of that. */
STEP void pick_pivot(LOCAL struct pivot_window *w, int32_t size, int32_t k, real small,
                     GLOBAL scalar *d)
{
    real on = 0, off = 0;
    int32_t single = 0, row = 0;
    for (int32_t i = 0; i < size; i++) {
        if (!w->is_taken[i] && fabs(w->column[i][i]) > on) {
            on = fabs(w->column[i][i]);
            single = i;
        }
        if (!w->is_taken[i] && w->largest[i] > off) {
            off = w->largest[i];
            row = i;
        }
    }
    const int32_t latest = on >= BUNCH_ALPHA * off ? on > small : 2 * (off > small);
    for (int32_t t = 0; t < latest; t++) {
        const int32_t j = latest == 1 ? single : t == 0 ? w->partner[row] : row;
        w->order[k + t] = j;
        w->is_taken[j] = 1;
        d[2 * (k + t)] = w->column[j][j];
        d[2 * (k + t) + 1] = latest == 2 && t == 0 ? w->column[j][row] : 0;
    }
    for (int32_t j = 0; latest == 0 && j < size; j++)
        if (!w->is_taken[j])
            w->order[k++] = j;
    w->latest = latest;
}

/* Takes the latest pivot, which starts at column k of D, from the columns that are left. */
STEP void eliminate_pivot(int32_t thread, LOCAL struct pivot_window *w, int32_t size, int32_t k)
{
    const int32_t p = w->order[k], q = w->order[k + w->latest - 1];
    const struct pair single = {1 / w->column[p][p], 0, 0};
    const struct pair inverse =
        p == q ? single : inverse_of_pair(w->column[p][p], *in_window(w, p, q), w->column[q][q]);
    FOR_COLUMNS (thread, j, 0, size) {
        FOR_ROWS (thread, i, j, size) {
            if (w->is_taken[i] || w->is_taken[j])
                continue;
            const scalar x = *in_window(w, i, p), y = *in_window(w, i, q);
            const scalar left = x * inverse.first + y * inverse.off;
            const scalar right = x * inverse.off + y * inverse.second;
            w->column[j][i] =
                fma(-right, *in_window(w, j, q), fma(-left, *in_window(w, j, p), w->column[j][i]));
        }
    }
}

/* Copies a window from a front's diagonal, in its own order or in the order of its pivots. */
STEP void load_window(int32_t thread, LOCAL struct pivot_window *w, struct matrix from,
                      bool is_permuted)
{
    FOR_COLUMNS (thread, j, 0, from.view.columns) {
        FOR_ROWS (thread, i, j, from.view.columns) {
            const int32_t row = is_permuted ? w->order[i] : i,
                          column = is_permuted ? w->order[j] : j;
            w->column[j][i] = *entry(from, max32(row, column), min32(row, column));
        }
    }
}

STEP void store_window(int32_t thread, LOCAL struct pivot_window *w, struct matrix to)
{
    FOR_COLUMNS (thread, j, 0, to.view.columns)
        FOR_ROWS (thread, i, j, to.view.columns)
            *entry(to, i, j) = w->column[j][i];
}

/* Factors the square `from` in `w`, writes D, and returns the number of its columns. */
FUNCTION int32_t factorize_window(LOCAL struct pivot_window *w, struct matrix from, real small,
                                  GLOBAL scalar *d)
{
    const int32_t size = from.view.columns;
    load_window(THREAD, w, from, false);
    if (THREAD < size)
        w->is_taken[THREAD] = 0;
    int32_t chosen = 0, latest = 0;
    do {
        BARRIER();
        if (THREAD < size)
            scan_row(THREAD, w);
        BARRIER();
        if (THREAD == 0)
            pick_pivot(w, size, chosen, small, d);
        BARRIER();
        latest = w->latest;
        if (latest > 0)
            eliminate_pivot(THREAD, w, size, chosen);
        chosen += latest;
    } while (latest > 0);
    return chosen;
}

#endif
