/* The arithmetic that the driver of LDL^T does itself, outside any task: the a posteriori test |l|
 * <= 1/u of a step's pivots, and the copy of a Schur complement. */
#include "codelets/ldlt/tasks.h"

/* The number of leading columns whose entries are within the bound in every tile below the
 * diagonal. It never splits a 2x2 pivot. Sets `*largest` to the largest |l| in those columns. */
static int32_t passing_columns(const struct step *step, const struct pivots *pivots,
                               struct data *column_maxima, double bound, real *largest)
{
    for (int32_t i = 1; i < step->tiles.count; i++)
        data_fetch(&column_maxima[i]);
    real below = 0;
    for (int32_t k = 0; k < pivots->eliminated; k += pivot_size(pivots->d, k)) {
        real column = 0;
        for (int32_t i = 1; i < step->tiles.count; i++)
            column = fmax(column, ((const real *)column_maxima[i].tile.items)[k]);
        if (column > bound) {
            *largest = fmax(below, largest_below_diagonal(&step->tiles.data->tile, k));
            return k;
        }
        below = fmax(below, column);
    }
    *largest = fmax(pivots->largest, below);
    return pivots->eliminated;
}

struct settlement settle_step(const struct step *step, struct data *column_maxima, double bound,
                              struct tally *tally)
{
    const struct pivots pivots = pivots_in(&step->pivots->tile);
    real largest = pivots.largest;
    const int32_t accepted = column_maxima
                                 ? passing_columns(step, &pivots, column_maxima, bound, &largest)
                                 : pivots.eliminated;
    const struct tile *last = &step->tiles.data[step->tiles.count - 1].tile;
    const int32_t rows = tile_rows(last).end - step->tiles.data->tile.first_row;
    tally_add(tally, &(struct tally){.perturbed = pivots.perturbed,
                                     .entries = trapezoid_size(rows, accepted),
                                     .flops = trapezoid_flops(rows, accepted),
                                     .largest = largest});
    tally_pivots(tally, pivots.d, accepted);
    return (struct settlement){pivots.eliminated, accepted};
}

void copy_block_column(struct tiles column, const struct tile *to)
{
    for (int32_t t = 0; t < column.count; t++) {
        data_fetch(&column.data[t]);
        tile_copy(&column.data[t].tile, to);
    }
}
