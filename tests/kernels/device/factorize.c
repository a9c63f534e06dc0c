/* Dense Cholesky, and the triangular solves. */
#include "tests/kernels/device/rig.h"

enum { COLUMN = 7 }; /* of the tiles, in elimination order */

void factorizations_agree(void)
{
    static const int32_t shapes[][2] = {{1, 1},     {17, 17},   {100, 65},
                                        {192, 192}, {270, 193}, {401, 401}};
    for (int s = 0; s < COUNT_OF(shapes); s++) {
        const struct tile a = dominant_tile(5, shapes[s][0], shapes[s][1]);
        const struct pivot_test test = unit_diagonal(COLUMN + a.columns, 1e-3);
        device_side();
        device_factorize(rig.device, &a, COLUMN, test);
        const struct findings *found = device_findings(rig.device);
        cpu_side();
        assert_int_equal(rig.cpu->factorize(&a, rig_negligible(), rig.scratch), a.columns);
        assert_sides_agree();
        assert_int_equal(found->failed, NO_COLUMN);
    }
}

/* Each bad pivot has a negative one after it. The answers are read only once all are queued. */
void the_first_bad_pivot_is_named(void)
{
    static const struct {
        int32_t order, column;
        double entry;
    } faults[] = {{3, 0, 0},       {70, 66, -1},  {250, 201, -1},
                  {250, 130, NAN}, {250, 9, 0.4}, {3, 0, -0.0}};
    struct tile tiles[COUNT_OF(faults)];
    const struct findings *found[COUNT_OF(faults)];
    for (int f = 0; f < COUNT_OF(faults); f++) {
        const int32_t j = faults[f].column;
        tiles[f] = dominant_tile(0, faults[f].order, faults[f].order);
        tile_column(&tiles[f], j)[j] = faults[f].entry;
        tile_column(&tiles[f], j + 2)[j + 2] = -1;
    }
    const struct pivot_test test = unit_diagonal(COLUMN + 250, 0.5);
    for (int f = 0; f < COUNT_OF(faults); f++) {
        device_side();
        device_factorize(rig.device, &tiles[f], COLUMN, test);
        found[f] = device_findings(rig.device);
        cpu_side();
    }
    end_trial();
    for (int f = 0; f < COUNT_OF(faults); f++)
        assert_int_equal(found[f]->failed, COLUMN + faults[f].column);
}

/* A tile of one column has its pivot as its entry, so the limits are met exactly. */
void suspect_pivots_are_noted(void)
{
    static const struct {
        double pivot, graded;
        bool is_suspect;
    } cases[] = {{2e-4, 0, false}, {5e-5, 0, true}, {0.5, 0.6, true}, {0.95, 2, false}};
    for (int c = 0; c < COUNT_OF(cases); c++) {
        const struct tile a = dominant_tile(0, 1, 1);
        struct pivot_test test = unit_diagonal(COLUMN + 1, 0);
        a.a[0] = cases[c].pivot;
        test.limits.graded = cases[c].graded;
        device_side();
        device_factorize(rig.device, &a, COLUMN, test);
        const struct findings *found = device_findings(rig.device);
        cpu_side();
        end_trial();
        assert_int_equal(found->failed, NO_COLUMN);
        assert_int_equal(found->suspect, cases[c].is_suspect ? COLUMN : NO_COLUMN);
    }
}

void solves_agree(void)
{
    static const int32_t shapes[][2] = {{1, 1}, {130, 15}, {3, 192}, {67, 200}, {70, 401}};
    for (int s = 0; s < COUNT_OF(shapes); s++) {
        const struct tile l = dominant_tile(9, shapes[s][1], shapes[s][1]);
        const struct tile b =
            random_tile((struct range){900, 900 + shapes[s][0]}, tile_columns(&l));
        device_side();
        device_solve(rig.device, &l, &b);
        cpu_side();
        rig.cpu->solve(&l, &b, rig_negligible(), rig.scratch);
        assert_sides_agree();
    }
}

static void sweep_trial(int32_t rows, int32_t columns, int32_t width)
{
    const struct tile l = dominant_tile(0, rows, columns);
    const struct tile below = random_tile((struct range){rows, 2 * rows}, tile_columns(&l));
    double *x[4];
    for (int i = 0; i < 4; i++)
        x[i] = random_numbers((int64_t)(i < 3 ? rows : columns) * width);
    device_side();
    device_forward(rig.device, &l, x[0], width);
    device_backward(rig.device, &l, x[1], width);
    device_forward_update(rig.device, &below, x[0], x[2], width);
    device_backward_update(rig.device, &below, x[1], x[3], width);
    cpu_side();
    rig.cpu->forward(&l, x[0], width);
    rig.cpu->backward(&l, x[1], width);
    rig.cpu->forward_update(&below, x[0], x[2], width);
    rig.cpu->backward_update(&below, x[1], x[3], width);
    assert_sides_agree();
}

void sweeps_agree(void)
{
    static const int32_t shapes[][3] = {
        {1, 1, 1}, {37, 20, 8}, {300, 270, 1}, {260, 260, 72}, {70, 33, 104}};
    for (int s = 0; s < COUNT_OF(shapes); s++)
        sweep_trial(shapes[s][0], shapes[s][1], shapes[s][2]);
}

/* The first fits the small workspace of IN_PIECES, and the second only the real one. */
void stacked_solves_agree(void)
{
    static const struct {
        int32_t columns, rows;
    } shapes[] = {{40, 131}, {150, 301}};
    for (int s = 0; s < COUNT_OF(shapes); s++) {
        const struct range columns = {7, 7 + shapes[s].columns};
        const struct tile l = dominant_tile(columns.first, shapes[s].columns, shapes[s].columns);
        struct tile b[3];
        make_column(random_tile, (struct range){columns.end + 2, columns.end + shapes[s].rows},
                    columns, b, COUNT_OF(b));
        device_side();
        device_solve_tiles(rig.device, &l, b, COUNT_OF(b));
        cpu_side();
        for (int t = 0; t < COUNT_OF(b); t++)
            rig.cpu->solve(&l, &b[t], rig_negligible(), rig.scratch);
        assert_sides_agree();
    }
}
