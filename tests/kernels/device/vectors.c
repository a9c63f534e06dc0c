/* The moves of a solve's rows, and the residual, against loops and the CPU's kernel. */
#include "kernels/cpu/rows.h"
#include "tests/kernels/device/rig.h"

static struct tile random_matrix(int32_t rows, int32_t columns, int32_t first_column)
{
    return (struct tile){
        {random_numbers((int64_t)rows * columns)}, rows, columns, rows, 0, first_column};
}

/* The map sends some rows before the other segment, and some after it. */
static void exchange_trial(enum row_action action, int32_t width)
{
    enum { ROWS = 300, SHIFT = 5 };
    const struct tile own = random_matrix(width, ROWS, 7), other = random_matrix(width, 250, 40);
    const int32_t *map = random_map((struct range){0, ROWS}, 0);
    device_side();
    device_exchange_rows(rig.device, action, &own, map, SHIFT, &other);
    cpu_side();
    for (int32_t i = 0; i < ROWS; i++) {
        const int32_t row = map[i] + SHIFT - other.first_column;
        for (int32_t c = 0; row >= 0 && row < other.columns && c < width; c++) {
            double *here = tile_column(&own, i) + c, *there = tile_column(&other, row) + c;
            *(action == COPY_FROM_OTHER ? here : there) = action == COPY_FROM_OTHER ? *there
                                                          : action == COPY_TO_OTHER
                                                              ? *here
                                                              : *there + *here;
        }
    }
    assert_sides_agree();
}

/* There are fewer vectors than the segment has room for. */
static void move_trial(enum row_action action)
{
    enum { ROWS = 90, WIDTH = 4 };
    const int32_t *map = random_map((struct range){0, ROWS}, 3);
    const struct tile own = random_matrix(WIDTH, ROWS, 0),
                      whole = random_matrix(map[ROWS - 1] + 1, 3, 0);
    device_side();
    device_move_rows(rig.device, action, &own, map, &whole);
    cpu_side();
    for (int32_t i = 0; i < ROWS; i++) {
        for (int32_t c = 0; action == COPY_FROM_OTHER && c < WIDTH; c++)
            tile_column(&own, i)[c] = c < whole.columns ? tile_column(&whole, c)[map[i]] : 0;
        for (int32_t c = 0; action == COPY_TO_OTHER && c < whole.columns; c++)
            tile_column(&whole, c)[map[i]] = tile_column(&own, i)[c];
    }
    assert_sides_agree();
}

void rows_follow_maps(void)
{
    for (enum row_action action = ADD_TO_OTHER; action <= COPY_FROM_OTHER; action++) {
        exchange_trial(action, 1);
        exchange_trial(action, 8);
    }
    move_trial(COPY_TO_OTHER);
    move_trial(COPY_FROM_OTHER);
    for (int32_t parity = 0; parity < 2; parity++) {
        const struct tile x = random_matrix(4, 110, 0);
        const double *d = random_pivots(100, parity);
        device_side();
        device_divide_rows(rig.device, d, 100, &x);
        cpu_side();
        divide_rows(d, 100, x.a, x.rows);
        assert_sides_agree();
    }
}

enum { N = 2 * NORM_ROWS + 9, GROUPS = 3, COUNT = 3, DEGREE = 6 };

/* Its lists are in a scrambled order of the variables. */
static struct listed_residual random_listed(void)
{
    int64_t *start = new_array(INDICES, N + 1, sizeof *start);
    int32_t *row = new_array(INDICES, (int64_t)N * DEGREE, sizeof *row);
    int32_t *order = new_array(INDICES, N, sizeof *order), position[N];
    for (int32_t k = 0; k < N; k++)
        position[order[k] = k * 100 % N] = k;
    for (int32_t k = 0; k < N; k++) {
        start[k + 1] = start[k];
        for (int32_t i = k; i < N && start[k + 1] < start[k] + DEGREE;
             i += 1 + random_below(&rig.seed, 90))
            row[start[k + 1]++] = order[i];
    }
    const struct symmetric a = {N, start, row, random_numbers(start[N])};
    int32_t *lists = new_array(INDICES, row_lists_size(&a), sizeof *lists);
    symmetric_row_lists(&a, position, lists);
    return (struct listed_residual){
        a,
        order,
        lists,
        random_matrix(N, COUNT, 0),
        random_matrix(N, COUNT, 0),
        random_matrix(N, COUNT, 0),
        true,
        new_array(SCRATCH, (int64_t)COUNT * GROUPS, sizeof(struct norms))};
}

/* The second vector is not corrected. */
void residuals_agree(void)
{
    const struct listed_residual on = random_listed();
    const struct tile old = random_matrix(N, COUNT, 0);
    struct norms found[COUNT][GROUPS];
    double terms[N], spare[N];
    device_side();
    device_correct(rig.device, &old, &on.r, 5, &on.x);
    device_residual(rig.device, &on);
    assert_true(device_download(rig.device, found, on.norms, sizeof found));
    cpu_side();
    for (int32_t c = 0; c < COUNT; c++) {
        double *b = tile_column(&on.b, c), *x = tile_column(&on.x, c), *r = tile_column(&on.r, c);
        double step = 0;
        for (int32_t i = 0; i < N; i++) {
            x[i] = tile_column(&old, c)[i] + (c == 1 ? 0 : r[i]);
            step = fmax(step, fabs(r[i]));
        }
        rig.cpu->residual(&on.a, x, memcpy(r, b, N * sizeof *r), terms, spare);
        struct norms expected = norms_of(N, b, x, r, terms);
        expected.step = step;
        const struct norms merged =
            norms_merged(norms_merged(found[c][0], found[c][1]), found[c][2]);
        assert_memory_equal(&merged, &expected, sizeof merged);
    }
    assert_sides_agree();
}
