/* Loading A and adding contributions. */
#include "base/index_map.h"
#include "tests/kernels/device/rig.h"

/* Columns from 3 on, each with its diagonal and about a third of the rows below. */
static struct front_entries random_entries(int32_t columns, int32_t rows)
{
    int64_t *start = new_array(INDICES, 3 + columns + 1, sizeof *start);
    int32_t *row = new_array(INDICES, (int64_t)rows * columns, sizeof *row);
    for (int32_t j = 0; j < columns; j++) {
        int64_t e = start[3 + j];
        for (int32_t i = j; i < rows; i++)
            if (i == j || random_below(&rig.seed, 3) == 0)
                row[e++] = i;
        start[3 + j + 1] = e;
    }
    return (struct front_entries){start, row, random_numbers(start[3 + columns])};
}

static void load_plainly(struct front_entries a, int32_t columns, int32_t shift,
                         const struct tile *tile)
{
    for (int32_t j = 0; j < tile->columns; j++) {
        double *to = memset(tile_column(tile, j), 0, tile->rows * sizeof *to);
        const int32_t own = tile->first_column + j - shift;
        if (own < 0 || own >= columns)
            continue;
        for (int64_t e = a.start[3 + own]; e < a.start[3 + own + 1]; e++) {
            const int32_t i = a.row[e] + shift - tile->first_row;
            if (i >= 0 && i < tile->rows)
                to[i] = a.value[e];
        }
    }
}

void loads_clear_and_fill(void)
{
    static const struct {
        int32_t rows, columns, shift;
        struct range held;
        int32_t tiles;
    } shapes[] = {{1, 1, 0, {0, 1}, 1},     {700, 40, 0, {11, 40}, 2}, {90, 21, 9, {0, 37}, 3},
                  {90, 21, 30, {0, 17}, 1}, {90, 21, 0, {40, 60}, 2},  {20, 0, 5, {0, 9}, 1}};
    for (int s = 0; s < COUNT_OF(shapes); s++) {
        const struct front_entries a = random_entries(shapes[s].columns, shapes[s].rows);
        const struct range rows = {shapes[s].held.first, shapes[s].rows + shapes[s].shift};
        struct tile tiles[3];
        make_column(blank_tile, rows, shapes[s].held, tiles, shapes[s].tiles);
        device_side();
        device_load(rig.device, a, (struct range){3, 3 + shapes[s].columns}, shapes[s].shift, tiles,
                    shapes[s].tiles);
        cpu_side();
        for (int32_t t = 0; t < shapes[s].tiles; t++)
            load_plainly(a, shapes[s].columns, shapes[s].shift, &tiles[t]);
        assert_sides_agree();
    }
}

static void assemble_trial(struct range rows, bool from_packed, bool to_packed)
{
    const struct tile from =
        from_packed
            ? random_packed(rows)
            : random_tile(rows, (struct range){rows.first, (rows.first + rows.end + 1) / 2});
    const int32_t *map = random_map(rows, 7);
    const int32_t end = map[rows.end - 1] + 2;
    struct tile to[3];
    const int32_t count = to_packed ? 1 : 3;
    if (to_packed)
        to[0] = random_packed((struct range){end / 3, end});
    else
        make_column(random_tile, (struct range){end / 5, end}, (struct range){end / 5, end - 1}, to,
                    count);
    device_side();
    for (int32_t t = 0; t < count; t++)
        device_assemble(rig.device, &from, map, &to[t]);
    cpu_side();
    for (int32_t t = 0; t < count; t++)
        rig.cpu->assemble(&from, map, &to[t]);
    assert_sides_agree();
}

void assembly_follows_maps(void)
{
    static const struct range rows[] = {{0, 1}, {5, 42}, {2, 430}};
    for (int r = 0; r < COUNT_OF(rows); r++)
        for (int packing = 0; packing < 4; packing++)
            assemble_trial(rows[r], packing & 1, packing & 2);
}
