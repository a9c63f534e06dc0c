#include "cpu/pivoting.h"

#include "base/numbers.h"

#include <string.h>

int64_t pivoting_work(enum selection selection, int32_t rows, int32_t candidates)
{
    const int64_t p = candidates;
    if (selection_is_complete(selection))
        return 2 * (int64_t)rows;
    return max64(2 * p * p + max64(4 * p, rows), rows * p);
}

void compress_to_bounds(const struct tile *a21, const struct tile *c)
{
    for (int32_t j = 0; j < c->columns; j++)
        memset(tile_column(c, j), 0, c->rows * sizeof *c->a);
    for (int32_t i = 0; i < a21->rows; i++) {
        int32_t group = 0;
        for (int32_t j = 1; j < a21->columns; j++)
            if (fabs(tile_column(a21, j)[i]) > fabs(tile_column(a21, group)[i]))
                group = j;
        for (int32_t j = 0; j < a21->columns; j++) {
            double *bound = tile_column(c, j) + group;
            *bound = fmax(*bound, fabs(tile_column(a21, j)[i]));
        }
    }
}

void compress_to_samples(const struct tile *a21, const struct tile *c, bool *taken)
{
    memset(taken, 0, a21->rows * sizeof *taken);
    for (int32_t k = 0; k < a21->columns; k++) {
        const double *column = tile_column(a21, k);
        int32_t row = -1;
        double largest = -1;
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

double largest_below_diagonal(const struct tile *l, int32_t columns)
{
    double largest = 0;
    for (int32_t j = 0; j < columns; j++) {
        const double *column = tile_column(l, j);
        for (int32_t i = j + 1; i < l->rows; i++)
            largest = fabs(column[i]) > largest ? fabs(column[i]) : largest;
    }
    return largest;
}

void choose_pivots(const struct kernels *kernels, enum selection selection, struct pivot_rule rule,
                   const struct tile *a, struct pivots *pivots, double *work, double *scratch)
{
    const int32_t p = a->columns;
    if (selection_is_complete(selection)) {
        const int32_t tested = selection == SELECT_ON_ALL ? a->rows : p;
        kernels->eliminate(kernels, &(struct elimination_block){*a, tested, 0, rule, work}, pivots,
                           scratch);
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
    kernels->eliminate(kernels, &(struct elimination_block){small, 2 * p, bounds, rule, work},
                       pivots, scratch);
    tile_copy(&top, &a11);
    pivots->largest = largest_below_diagonal(&a11, pivots->eliminated);
}

void apply_pivots(const struct kernels *kernels, const struct tile *a11, const double *d,
                  int32_t columns, const struct tile *b, double small, double negligible,
                  double *largest, double *scratch)
{
    const struct tile l = tile_block(a11, 0, 0, columns, columns);
    const struct tile leading = tile_block(b, 0, 0, b->rows, columns);
    kernels->solve(&l, &leading, negligible, scratch);
    kernels->divide(&leading, d, small, negligible, largest);
}

void update_leftovers(const struct kernels *kernels, const struct tile *a11, const double *d,
                      int32_t columns, const struct tile *b, double *scratch)
{
    if (columns == 0 || columns == a11->columns)
        return;
    const struct tile l = tile_block(b, 0, 0, b->rows, columns);
    const struct tile beside = tile_block(a11, columns, 0, a11->rows - columns, columns);
    const struct update update = {.a = tile_span(&l), .b = tile_span(&beside), .d = d, .c = b};
    kernels->update(&update, scratch);
}

void factorize_pivoting(const struct kernels *kernels, enum selection selection,
                        struct pivot_rule rule, const struct tile *a, struct pivots *pivots,
                        double *work, double *scratch)
{
    choose_pivots(kernels, selection, rule, a, pivots, work, scratch);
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
