/* Whole forests, factored and solved on the device, and judged by their residuals. */
#include "kernels/cpu/pivoting.h"
#include "kernels/device/pivoted.h"
#include "tests/kernels/device/forests.h"

enum { MOST_ROWS = 600, WIDTH = 3 };
static const struct pivot_rule RULE = {.growth = 10, .small = 1e-13, .zeros = true};

/* Two trees. One root has several rounds of pivoting, and two panels in a sweep. */
static const struct outline forest[] = {
    {2, 1, 2}, {2, 40, 50}, {7, 70, 200}, {6, 2, 6}, {6, 1, 3},
    {6, 3, 9}, {7, 6, 20},  {-1, 520, 0}, {9, 2, 3}, {-1, 5, 0},
};

/* A system on the device. Its vectors start at the forest's first column. */
struct system {
    struct sample sample;
    int32_t first, n;
    double *b;
    struct batched_sweep sweep;
};

static struct system make_system(void)
{
    struct system system = {.sample = make_sample(forest, COUNT_OF(forest))};
    const struct levels levels = system.sample.subtree.levels;
    system.first = levels.nodes[levels.range.first].first;
    system.n = node_columns(&levels.nodes[levels.range.end - 1]).end - system.first;
    double *x = random_numbers((int64_t)system.n * WIDTH);
    system.b = memcpy(new_array(INDICES, system.n, sizeof(double[WIDTH])), x,
                      system.n * sizeof(double[WIDTH]));
    system.sweep = (struct batched_sweep){
        .levels = levels,
        .maps = system.sample.subtree.maps,
        .table = new_array(INDICES, levels.range.end, sizeof(struct vector_entry)),
        .vectors = new_array(SCRATCH, 10 * (int64_t)system.n, sizeof(double[WIDTH])),
        .x = x,
        .width = WIDTH};
    return system;
}

/* Solves with a factor that is on the device, brings x back, and ends the device's side. */
static void solve(struct system *system, const double *d)
{
    struct batched_sweep *sweep = &system->sweep;
    struct vector_entry table[FIRST_NODE + COUNT_OF(forest)] = {0};
    plan_vectors(sweep->levels.nodes, sweep->levels.range, sweep->outcomes, table);
    memcpy((void *)sweep->table, table, sizeof table);
    assert_true(device_upload(rig.device, (void *)sweep->table, table, sizeof table));
    sweep->forward = true;
    device_sweep_subtree(rig.device, sweep);
    if (d)
        device_divide_rows(rig.device, d, system->n,
                           &(struct tile){{sweep->x}, WIDTH, system->n, WIDTH, 0, 0});
    sweep->forward = false;
    device_sweep_subtree(rig.device, sweep);
    static double x[2 * MOST_ROWS][WIDTH];
    assert_true(device_download(rig.device, x, sweep->x, system->n * sizeof *x));
    cpu_side();
    memcpy(sweep->x, x, system->n * sizeof *x);
}

/* The column of A that row i of the front of node s stands for, counted from the forest's first. */
static int32_t column_of(const struct system *system, int32_t s, int32_t i)
{
    const struct node *node = &system->sample.nodes[s];
    for (; i >= node->columns; node = &system->sample.nodes[node->parent])
        i = system->sweep.maps[node->map + i];
    return node->first + i - system->first;
}

/* |b - A x| / (|A| |x| + |b|), in the largest rows. It overwrites b. */
static double backward_error(const struct system *system)
{
    const struct front_entries a = system->sample.test.a;
    double(*r)[WIDTH] = (void *)system->b, (*x)[WIDTH] = (void *)system->sweep.x;
    double terms[2 * MOST_ROWS] = {0}, largest_terms = 0, largest = 0;
    for (int32_t s = FIRST_NODE; s < system->sweep.levels.range.end; s++) {
        const struct range columns = node_columns(&system->sample.nodes[s]);
        for (int32_t k = columns.first; k < columns.end; k++) {
            for (int64_t e = a.start[k]; e < a.start[k + 1]; e++) {
                const int32_t i = column_of(system, s, a.row[e]), j = k - system->first;
                for (int32_t c = 0; c < WIDTH; c++) {
                    r[i][c] -= a.value[e] * x[j][c];
                    r[j][c] -= i == j ? 0 : a.value[e] * x[i][c];
                }
                terms[i] += fabs(a.value[e] * x[j][0]);
            }
        }
    }
    for (int32_t i = 0; i < system->n; i++) {
        largest_terms = fmax(largest_terms, terms[i]);
        for (int32_t c = 0; c < WIDTH; c++)
            largest = isfinite(r[i][c]) ? fmax(largest, fabs(r[i][c])) : INFINITY;
    }
    return largest / largest_terms;
}

void definite_forests_are_solved(void)
{
    struct system system = make_system();
    system.sweep.factor = system.sample.subtree.l;
    device_side();
    device_drop_below(rig.device, 0);
    device_subtree(rig.device, &system.sample.subtree, system.sample.test);
    solve(&system, NULL);
    assert_at_most(backward_error(&system), 1e-14);
    end_trial();
}

static bool count_received(void *context, const struct node *node, int32_t received)
{
    (void)node;
    *(int32_t *)context += received;
    return true;
}

static bool finish_on_cpu(void *context, const struct node *node, const struct tile *a,
                          struct pivots *pivots)
{
    (void)context;
    static double work[2 * MOST_ROWS];
    struct pivot_rule rule = RULE;
    rule.resort = contribution_rows(node) > 0 ? RESORT_DELAY : RESORT_ZERO;
    factorize_pivoting(rig.cpu, SELECT_ON_ALL, rule,
                       &(struct tile){{a->a}, a->rows, a->columns, a->ld, 0, 0}, pivots,
                       (struct pivoting_workspace){.work = work, .scratch = rig.scratch});
    return true;
}

/* The diagonal is tiny, so that pivots are 2x2, fail their tests, and are delayed. The first try
 * has too little room for its lowest level. */
void indefinite_forests_are_solved(void)
{
    struct system system = make_system();
    const struct levels levels = system.sweep.levels;
    for (int32_t k = system.first; k < system.first + system.n; k++)
        system.sample.value[system.sample.test.a.start[k]] *= k % 3 ? 1e-5 : -1e-6;
    struct pivoted_room room = pivoted_room_for(&levels);
    room.stack[0] *= 2;
    room.stack[1] *= 2;
    int32_t received = 0;
    const struct batched_pivoting subtree = {
        .levels = levels,
        .maps = system.sweep.maps,
        .a = system.sample.test.a,
        .rule = RULE,
        .block = new_array(SCRATCH, room.block, sizeof(double)),
        .scratch = new_array(SCRATCH, pivoted_scratch_size(levels.range, &room), sizeof(double)),
        .host_block = test_malloc(room.block * sizeof(double)),
        .host_scratch = test_malloc(pivoted_host_bytes(levels.range)),
        .host = {count_received, finish_on_cpu, &received}};
    device_side();
    struct pivoted_room cramped = room;
    cramped.work = 1;
    assert_int_equal(device_pivoted_subtree(rig.device, &subtree, &cramped).ending,
                     PIVOTED_OUT_OF_ROOM);
    assert_true(cramped.work > 2 && cramped.block > room.block);

    const struct pivoted_totals totals = device_pivoted_subtree(rig.device, &subtree, &room);
    assert_int_equal(totals.ending, PIVOTED_DONE);
    assert_true(received > 0 && totals.failed >= received && totals.failed < system.n / 2);
    assert_true(totals.largest > 2 && totals.largest <= RULE.growth);
    system.sweep.factor = subtree.block;
    system.sweep.outcomes = (const struct outcome *)subtree.host_block;
    solve(&system, subtree_d(levels.range, subtree.block));
    assert_at_most(backward_error(&system), 1e-12);
    test_free(subtree.host_block);
    test_free(subtree.host_scratch);
    end_trial();
}
