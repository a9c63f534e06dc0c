/* The `accumulate` kernel: To(map[i], map[j]) += From(i, j), into the double-double sums of
 * base/sum.h. The rounding error of adding to a high part is carried exactly to the low part.
 * Adding to the low part rarely has an error, and any that it has goes to the entry's bound. */
#include "base/index_map.h"
#include "kernels/cpu/rounding.h"
#include "kernels/cpu/vector/vector.h"

/* The column j of the target tile that is being added to. */
struct column {
    const struct tile *tile;
    const struct extension *sum;
    int32_t j;
};

/* two_sum() in each lane. */
INLINE vec vec_two_sum(vec a, vec b, vec *error)
{
    const vec sum = vec_add(a, b);
    const vec moved = vec_sub(sum, a);
    *error = vec_add(vec_sub(a, vec_sub(sum, moved)), vec_sub(b, moved));
    return sum;
}

/* Adds a term to the sum at offset `at` of the tile. */
INLINE void add_one(const struct column *to, double *high, double *low, int64_t at, double term)
{
    double carry, lost;
    high[at] = two_sum(high[at], term, &carry);
    low[at] = two_sum(low[at], carry, &lost);
    if (lost != 0)
        record_lost_error(to->tile, to->sum, to->j, at, lost);
}

/* Adds LANES terms to the consecutive sums from offset `at` on. */
INLINE void add_run(const struct column *to, double *high, double *low, int64_t at,
                    const double *terms)
{
    vec carry, lost;
    vec_store(high + at, vec_two_sum(vec_load(high + at), vec_load(terms), &carry));
    vec_store(low + at, vec_two_sum(vec_load(low + at), carry, &lost));
    if (vec_is_zero(lost))
        return;
    if (to->sum->spills) {
        double lane[LANES];
        vec_store(lane, lost);
        for (int i = 0; i < LANES; i++)
            if (lane[i] != 0)
                record_lost_error(to->tile, to->sum, to->j, at + i, lane[i]);
    } else {
        open_bounds(to->tile, to->sum, to->j);
        double *bound = to->sum->bound + at;
        vec_store(bound, vec_add(vec_load(bound), vec_abs(lost)));
    }
}

void accumulate_kernel(const struct tile *from, const int32_t *map, const struct tile *to,
                       const struct extension *sum)
{
    const struct range rows = landing_in(map, tile_rows(from), tile_rows(to));
    const struct range columns = landing_in(map, tile_columns(from), tile_columns(to));
    double *high = to->a;
    double *low = sum->low;
    for (int32_t j = columns.first; j < min32(columns.end, rows.end); j++) {
        const struct column column = {to, sum, mapped(map, j) - to->first_column};
        const int64_t origin = (int64_t)column.j * to->ld - to->first_row;

        /* The offset to the next column that takes terms, which is prefetched. */
        const int64_t ahead =
            (int64_t)(mapped(map, min32(j + 1, columns.end - 1)) - mapped(map, j)) * to->ld;
        const double *terms = tile_column(from, j - from->first_column);
        for (int32_t i = max32(j, rows.first); i < rows.end;) {
            const int32_t row = mapped(map, i);
            const bool is_run =
                i + LANES <= rows.end && mapped(map, i + LANES - 1) - row == LANES - 1;
            __builtin_prefetch(high + origin + row + ahead, 1);
            __builtin_prefetch(low + origin + row + ahead, 1);
            if (is_run)
                add_run(&column, high, low, origin + row, terms + (i - from->first_row));
            else
                add_one(&column, high, low, origin + row, terms[i - from->first_row]);
            i += is_run ? LANES : 1;
        }
    }
}
