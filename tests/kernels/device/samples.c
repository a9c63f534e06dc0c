/* Random tiles, maps and pivots for the trials. */
#include "tests/kernels/device/rig.h"

double *random_numbers(int64_t count)
{
    double *x = new_array(NUMBERS, count, sizeof *x);
    for (int64_t i = 0; i < count; i++)
        x[i] = random_real(&rig.seed);
    return x;
}

struct tile blank_tile(struct range rows, struct range columns)
{
    const int32_t ld = range_size(rows) + 1 + random_below(&rig.seed, 3);
    double *a = new_array(NUMBERS, (int64_t)ld * range_size(columns), sizeof *a);
    return (struct tile){{a}, range_size(rows), range_size(columns), ld, rows.first, columns.first};
}

struct tile random_tile(struct range rows, struct range columns)
{
    const struct tile tile = blank_tile(rows, columns);
    for (int32_t j = 0; j < tile.columns; j++)
        for (int32_t i = max32(0, columns.first + j - rows.first); i < tile.rows; i++)
            tile_column(&tile, j)[i] = random_real(&rig.seed);
    return tile;
}

struct tile random_packed(struct range rows)
{
    return packed_tile(random_numbers(triangle_size(range_size(rows))), rows);
}

struct tile dominant_tile(int32_t first, int32_t rows, int32_t columns)
{
    const struct tile tile =
        random_tile((struct range){first, first + rows}, (struct range){first, first + columns});
    for (int32_t j = 0; j < columns; j++) {
        for (int32_t i = j; i < rows; i++)
            tile_column(&tile, j)[i] /= 4 * sqrt(columns);
        tile_column(&tile, j)[j] += 1;
    }
    return tile;
}

void make_column(struct tile (*make)(struct range, struct range), struct range rows,
                 struct range columns, struct tile *tiles, int32_t count)
{
    for (int32_t t = 0; t < count; t++) {
        const int32_t end = rows.first + range_size(rows) / (count - t);
        tiles[t] = make((struct range){rows.first, end}, columns);
        rows.first = end;
    }
}

const int32_t *random_map(struct range rows, int32_t first)
{
    int32_t *map = new_array(INDICES, range_size(rows), sizeof *map);
    for (int32_t i = 0; i < range_size(rows); i++) {
        map[i] = first;
        first += random_below(&rig.seed, 4) > 0 ? 1 : 3;
    }
    return map - rows.first;
}

double *random_pivots(int32_t count, int32_t parity)
{
    double *d = new_array(INDICES, 2 * (int64_t)count, sizeof *d);
    for (int64_t k = 0; k < count; k++) {
        const bool starts_pair = k >= 4 && k % 2 == parity && k + 1 < count;
        d[2 * k] = k == 2 ? 0 : (1.5 + random_real(&rig.seed) / 2) * (k % 3 ? 1 : -1);
        d[2 * k + 1] = starts_pair ? 4 + random_real(&rig.seed) : 0;
    }
    return d;
}

struct pivot_test unit_diagonal(int32_t order, double tolerance)
{
    int64_t *start = new_array(INDICES, order + 1, sizeof *start);
    double *value = new_array(NUMBERS, order, sizeof *value);
    for (int32_t j = 0; j < order; j++) {
        start[j + 1] = j + 1;
        value[j] = 1;
    }
    return (struct pivot_test){{start, new_array(INDICES, order, sizeof(int32_t)), value},
                               {tolerance, 0}};
}
