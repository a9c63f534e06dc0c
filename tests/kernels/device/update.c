/* C -= A D B^T in all its forms. */
#include "base/index_map.h"
#include "tests/kernels/device/rig.h"

static void update_trial(const struct update *update)
{
    device_side();
    device_update(rig.device, update);
    cpu_side();
    rig.cpu->update(update, rig.scratch);
    assert_sides_agree();
}

enum { PLAIN = -1 }; /* in place of the parity of D's pairs */

/* With 300 or 521 terms, one of the parities puts a pair across the end of a chain. */
void updates_within_a_front(void)
{
    static const struct {
        struct range a, b; /* counted from the first row below the diagonal tile */
        int32_t depth, parity;
        bool overwrite, packed;
    } shapes[] = {
        {{0, 1}, {0, 1}, 1, PLAIN, false, false},
        {{70, 135}, {3, 70}, 17, PLAIN, false, false},
        {{0, 150}, {0, 150}, 257, PLAIN, false, false},
        {{0, 210}, {0, 110}, 300, PLAIN, true, false},
        {{120, 250}, {0, 120}, 300, 0, true, false},
        {{0, 131}, {0, 131}, 300, 1, false, false},
        {{40, 73}, {0, 20}, 521, 1, false, false},
        {{0, 140}, {0, 140}, 260, PLAIN, true, true},
    };
    for (int s = 0; s < COUNT_OF(shapes); s++) {
        const int32_t depth = shapes[s].depth;
        const struct range rows = {depth + shapes[s].a.first, depth + shapes[s].a.end};
        const struct range columns = {depth + shapes[s].b.first, depth + shapes[s].b.end};
        const struct tile a = random_tile(rows, (struct range){0, depth});
        const struct tile b =
            rows.first == columns.first ? a : random_tile(columns, (struct range){0, depth + 2});
        struct tile c = (shapes[s].overwrite ? blank_tile : random_tile)(rows, columns);
        if (shapes[s].packed)
            c = packed_tile(c.a, rows);
        const double *d = shapes[s].parity == PLAIN ? NULL : random_pivots(depth, shapes[s].parity);
        update_trial(&(struct update){{&a, rows}, {&b, columns}, d, &c, NULL, shapes[s].overwrite});
    }
}

void updates_between_fronts(void)
{
    static const struct {
        int32_t rows, depth;
        struct range a, b;
        int32_t sources, targets;
    } shapes[] = {
        {9, 3, {2, 9}, {2, 4}, 1, 1},
        {200, 40, {5, 200}, {5, 120}, 3, 4},
        {330, 270, {170, 321}, {60, 170}, 2, 3},
        {260, 130, {0, 260}, {0, 250}, 1, 2},
    };
    for (int s = 0; s < COUNT_OF(shapes); s++) {
        const int32_t depth = shapes[s].depth;
        const struct range a = {depth + shapes[s].a.first, depth + shapes[s].a.end};
        const struct range b = {depth + shapes[s].b.first, depth + shapes[s].b.end};
        struct tile l[3], c[4];
        make_column(random_tile, (struct range){depth, depth + shapes[s].rows},
                    (struct range){0, depth}, l, shapes[s].sources);
        const int32_t *map = random_map((struct range){b.first, a.end}, 11);
        make_column(random_tile, (struct range){map[a.first] - 2, map[a.end - 1] + 3},
                    (struct range){9, map[b.end - 1] + 2}, c, shapes[s].targets);
        const struct tile *first_of_a = l + (a.first >= tile_rows(l).end);
        update_trial(&(struct update){.a = {first_of_a, a}, .b = {l, b}, .c = c, .map = map});
    }
}

/* Two block columns of three tiles each update nine tiles, in three block columns. A contribution
 * block then goes to the same tiles. */
void many_tiles_take_one_launch(void)
{
    enum { TERMS = 2, SOURCES = 3, SIDE = 3, FIRST = 300 };
    const struct range depths[TERMS] = {{0, 270}, {270, FIRST}};
    const struct range a = {FIRST + 5, FIRST + 330}, b = {a.first, a.first + 150};
    const int32_t *map = random_map(a, 11);
    struct tile l[TERMS][SOURCES], c[SIDE][SIDE];
    struct factors terms[TERMS];
    for (int t = 0; t < TERMS; t++) {
        make_column(random_tile, (struct range){FIRST, a.end}, depths[t], l[t], SOURCES);
        terms[t] = (struct factors){{l[t], a}, {l[t], b}};
    }
    const int32_t cuts[SIDE + 1] = {9, map[b.first + 3], map[b.first + 90], map[b.end - 1] + 1};
    for (int j = 0; j < SIDE; j++)
        make_column(random_tile, (struct range){cuts[j], map[a.end - 1] + 3},
                    (struct range){cuts[j], cuts[j + 1]}, c[j], SIDE);
    const struct tile contribution = random_packed(a);
    const struct target_tiles to = {(const struct tile *)c, SIDE * SIDE, map};

    device_side();
    device_assemble_tiles(rig.device, &contribution, to);
    assert_int_equal(device_use_of(rig.device).launches, pieces(to.count, MOST_TARGETS));
    device_update_tiles(rig.device, terms, TERMS, to);
    cpu_side();
    for (int j = 0; j < SIDE; j++) {
        const struct range columns = landing_in(map, b, tile_columns(c[j]));
        for (int i = 0; i < SIDE; i++)
            rig.cpu->assemble(&contribution, map, &c[j][i]);
        for (int t = 0; t < TERMS; t++)
            rig.cpu->update(&(struct update){.a = {l[t], {columns.first, a.end}},
                                             .b = {l[t], columns},
                                             .c = c[j],
                                             .map = map},
                            rig.scratch);
    }
    assert_sides_agree();
}

/* Products that vanish or underflow leave zeros, whose signs tell how each sum began. */
void updates_keep_signed_zeros(void)
{
    static const double values[] = {0.0, -0.0, 0x1p-600, -0x1p-600, 0x1p-470};
    const struct range rows = {3, 40};
    for (int overwrite = 0; overwrite < 2; overwrite++) {
        const struct tile a = random_tile(rows, (struct range){0, 3});
        const struct tile c = random_tile(rows, rows);
        for (int32_t i = 0; i < a.rows; i++) {
            for (int32_t k = 0; k < a.columns; k++)
                tile_column(&a, k)[i] = values[random_below(&rig.seed, COUNT_OF(values))];
            for (int32_t j = 0; j <= i; j++)
                tile_column(&c, j)[i] = values[random_below(&rig.seed, 2)];
        }
        update_trial(&(struct update){{&a, rows}, {&a, rows}, .c = &c, .overwrite = overwrite});
    }
}

void empty_tiles_need_no_memory(void)
{
    const struct tile l = dominant_tile(0, 5, 5);
    const struct tile c = random_tile((struct range){5, 9}, (struct range){5, 9});
    const struct tile no_rows = {{NULL}, 0, 5, 1, 5, 0};
    const struct tile no_columns = {{NULL}, 4, 0, 4, 5, 0};
    const struct span nothing = tile_span(&no_columns);
    double *x = random_numbers(5);
    const int32_t *map = random_map((struct range){0, 9}, 0);
    device_side();
    device_update(rig.device, &(struct update){nothing, nothing, .c = &c});
    device_update(rig.device, &(struct update){tile_span(&no_rows), tile_span(&l), .c = &c});
    device_solve(rig.device, &l, &no_rows);
    device_solve(rig.device, &no_columns, &no_columns);
    device_factorize(rig.device, &no_columns, 0, (struct pivot_test){0});
    device_assemble(rig.device, &no_columns, map, &c);
    device_load(rig.device, (struct front_entries){0}, (struct range){0}, 0, &no_columns, 1);
    device_gather_columns(rig.device, &no_rows, 1, map, (struct range){0, 5}, &no_rows);
    device_apply_pivots(rig.device, &l, NULL, 0, &c, 0, NULL);
    device_update_leftovers(rig.device, &l, NULL, 0, &l);
    device_forward(rig.device, &no_columns, x, 1);
    device_backward(rig.device, &no_columns, x, 1);
    device_forward_update(rig.device, &no_columns, NULL, x, 1);
    device_backward_update(rig.device, &no_rows, NULL, x, 1);
    assert_int_equal(device_findings(rig.device)->failed, NO_COLUMN);
    cpu_side();
    assert_sides_agree();
}

/* The error stops the task's later calls, and does not outlast it. */
void unbound_memory_is_an_error(void)
{
    const struct tile l = dominant_tile(0, 6, 6);
    const struct tile b = random_tile((struct range){6, 10}, (struct range){0, 6});
    struct tile too_long = b;
    too_long.rows += 4;
    device_side();
    device_solve(rig.device, &l, &too_long);
    device_solve(rig.device, &l, &b);
    assert_status(device_end(rig.device), SPICA_ERROR_ARGUMENT);
    assert_message_has("not bound");
    device_side();
    cpu_side();
    assert_sides_agree();
}
