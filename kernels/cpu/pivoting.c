/* P A11 P^T = L11 D L11^T and L21 = A21 P^T L11^-T D^-1, for a block column [A11; A21] of p fully
 * summed columns, as far as pivots pass the threshold tests.
 *
 * Compressed pivoting chooses the pivots on [A11; C], where the p by p matrix C stands for all of
 * A21, and applies them to A21 afterwards. Its strict and relaxed forms follow Hogg, "Pivoting for
 * matrix factorizations on manycore architectures" (2014). */
#include "kernels/cpu/pivoting.h"

#include "base/numbers.h"

#include <string.h>

int64_t pivoting_work(enum selection selection, int32_t rows, int32_t fully_summed)
{
    const int64_t p = fully_summed;
    if (selection_is_complete(selection))
        return 2 * (int64_t)rows;
    return p + max64(2 * p * p + max64((4 + PIVOT_BATCH + 1) * p, rows), rows * p);
}

/* The most rows that add_to_bounds() takes in one call. */
enum { COMPRESSED_AT_ONCE = 256 };

/* Raises the bounds in `c` to cover some rows of A21. A row belongs to group g if its largest
 * magnitude is in column g, and C(g, j) bounds column j of the group's rows. */
static void add_to_bounds(const struct tile *rows, const struct tile *c)
{
    real largest[COMPRESSED_AT_ONCE] = {0};
    int32_t group[COMPRESSED_AT_ONCE] = {0};
    for (int32_t j = 0; j < rows->columns; j++) {
        const scalar *column = tile_column(rows, j);
        for (int32_t i = 0; i < rows->rows; i++) {
            if (fabs(column[i]) > largest[i]) {
                largest[i] = fabs(column[i]);
                group[i] = j;
            }
        }
    }
    for (int32_t j = 0; j < rows->columns; j++) {
        const scalar *column = tile_column(rows, j);
        scalar *bound = tile_column(c, j);
        for (int32_t i = 0; i < rows->rows; i++)
            bound[group[i]] = max_real(fabs(column[i]), bound[group[i]]);
    }
}

void compress_to_bounds(const struct tile *a21, const struct tile *c)
{
    for (int32_t j = 0; j < c->columns; j++)
        memset(tile_column(c, j), 0, c->rows * sizeof *c->a);
    for (int32_t i = 0; i < a21->rows; i += COMPRESSED_AT_ONCE) {
        const struct tile rows =
            tile_block(a21, i, 0, min32(COMPRESSED_AT_ONCE, a21->rows - i), a21->columns);
        add_to_bounds(&rows, c);
    }
}

void compress_to_samples(const struct tile *a21, const struct tile *c, bool *taken)
{
    memset(taken, 0, a21->rows * sizeof *taken);
    for (int32_t k = 0; k < a21->columns; k++) {
        const scalar *column = tile_column(a21, k);
        int32_t row = -1;
        real largest = -1;
        for (int32_t i = 0; i < a21->rows; i++) {
            if (fabs(column[i]) > largest && !taken[i]) {
                largest = fabs(column[i]);
                row = i;
            }
        }
        for (int32_t j = 0; j < a21->columns; j++)
            tile_column(c, j)[k] = row < 0 ? 0 : tile_column(a21, j)[row];
        if (row >= 0)
            taken[row] = true;
    }
}

real largest_below_diagonal(const struct tile *l, int32_t columns)
{
    real largest = 0;
    for (int32_t j = 0; j < columns; j++) {
        const scalar *column = tile_column(l, j);
        for (int32_t i = j + 1; i < l->rows; i++)
            largest = fabs(column[i]) > largest ? fabs(column[i]) : largest;
    }
    return largest;
}

void choose_pivots(const struct kernels *kernels, enum selection selection, struct pivot_rule rule,
                   const struct tile *a, struct pivots *pivots, struct pivoting_workspace space)
{
    const int32_t p = a->columns;
    scalar *work = space.work;
    if (selection_is_complete(selection)) {
        const int32_t tested = selection == SELECT_ON_ALL ? a->rows : p;
        kernels->eliminate(kernels,
                           &(struct elimination_block){*a, tested, 0, rule, work, space.hook},
                           pivots, space.scratch);
        return;
    }
    const struct tile a11 = tile_block(a, 0, 0, p, p);
    const struct tile a21 = tile_block(a, p, 0, a->rows - p, p);
    const struct tile small = {{work}, 2 * p, p, 2 * p, a->first_row, a->first_column};
    const struct tile top = tile_block(&small, 0, 0, p, p);
    const struct tile c = tile_block(&small, p, 0, p, p);
    work += 2 * (int64_t)p * p;
    tile_copy(&a11, &top);
    if (selection == SELECT_ON_BOUNDS)
        compress_to_bounds(&a21, &c);
    else
        compress_to_samples(&a21, &c, (bool *)work);
    const int32_t bounds = selection == SELECT_ON_BOUNDS ? p : 0;
    kernels->eliminate(kernels,
                       &(struct elimination_block){small, 2 * p, bounds, rule, work, space.hook},
                       pivots, space.scratch);
    tile_copy(&top, &a11);
    pivots->largest = largest_below_diagonal(&a11, pivots->eliminated);
}

void apply_pivots(const struct kernels *kernels, const struct tile *a11, const scalar *d,
                  int32_t columns, const struct tile *b, real small, real negligible, real *largest,
                  scalar *scratch)
{
    const struct tile l = tile_block(a11, 0, 0, columns, columns);
    const struct tile leading = tile_block(b, 0, 0, b->rows, columns);
    kernels->solve(&l, &leading, negligible, scratch);
    kernels->divide(&leading, d, small, negligible, largest);
}

void update_leftovers(const struct kernels *kernels, const struct tile *a11, const scalar *d,
                      int32_t columns, const struct tile *b, scalar *scratch)
{
    if (columns == 0 || columns == a11->columns)
        return;
    const struct tile l = tile_block(b, 0, 0, b->rows, columns);
    const struct tile beside = tile_block(a11, columns, 0, a11->rows - columns, columns);
    const struct update update = {.a = tile_span(&l), .b = tile_span(&beside), .d = d, .c = b};
    kernels->update(&update, scratch);
}

/* Chooses pivots once, and applies them to A21 if choose_pivots() has not. */
static void factorize_round(const struct kernels *kernels, enum selection selection,
                            struct pivot_rule rule, const struct tile *a, struct pivots *pivots,
                            struct pivoting_workspace space)
{
    scalar *work = space.work, *scratch = space.scratch;
    choose_pivots(kernels, selection, rule, a, pivots, space);
    if (selection_is_complete(selection))
        return;
    const int32_t p = a->columns;
    const struct tile a11 = tile_block(a, 0, 0, p, p);
    const struct tile a21 = tile_block(a, p, 0, a->rows - p, p);
    const struct tile copy = {{work}, a21.rows, p, a21.rows, a21.first_row, a21.first_column};
    tile_copy(&a21, &copy);
    for (int32_t k = 0; k < p; k++)
        memcpy(tile_column(&a21, k), work + (int64_t)pivots->permutation[k] * a21.rows,
               a21.rows * sizeof *work);
    apply_pivots(kernels, &a11, pivots->d, pivots->eliminated, &a21, rule.small, rule.negligible,
                 work, scratch);
    for (int32_t k = 0; k < pivots->eliminated; k++)
        pivots->largest = fmax(pivots->largest, work[k]);
    update_leftovers(kernels, &a11, pivots->d, pivots->eliminated, &a21, scratch);
}

/* Appends the pivots of a later round, which worked on the columns not yet eliminated, and permutes
 * the rows of the earlier columns of L to match. `work` has an entry for each column of that
 * round. */
static void append_round(const struct tile *a, struct pivots *pivots, const struct pivots *round,
                         scalar *work)
{
    const int32_t done = pivots->eliminated, rest = a->columns - done;
    for (int32_t j = 0; j < done; j++) {
        scalar *column = tile_column(a, j) + done;
        memcpy(work, column, rest * sizeof *work);
        for (int32_t i = 0; i < rest; i++)
            column[i] = work[round->permutation[i]];
    }
    for (int32_t i = 0; i < rest; i++)
        round->permutation[i] = pivots->permutation[done + round->permutation[i]];
    memcpy(pivots->permutation + done, round->permutation, rest * sizeof *round->permutation);
    pivots->eliminated += round->eliminated;
    pivots->largest = fmax(pivots->largest, round->largest);
}

void factorize_pivoting(const struct kernels *kernels, enum selection selection,
                        struct pivot_rule rule, const struct tile *a, struct pivots *pivots,
                        struct pivoting_workspace space)
{
    factorize_round(kernels, selection, rule, a, pivots, space);
    if (selection != SELECT_ON_BOUNDS)
        return;
    struct pivots round = {(int32_t *)space.work, .eliminated = pivots->eliminated};
    space.work += a->columns;
    while (bounds_repay_renewal(round.eliminated, a->columns - pivots->eliminated)) {
        const int32_t done = pivots->eliminated;
        const struct tile rest = tile_block(a, done, done, a->rows - done, a->columns - done);
        round.d = pivots->d + 2 * (int64_t)done;
        factorize_round(kernels, selection, rule, &rest, &round, space);
        append_round(a, pivots, &round, space.work);
    }
}
