/* The kernels of the Cholesky factorization against plain loops. Whatever lies between and beside
 * the tiles is compared too, so a stray write shows. */
#include "tests/kernels/cpu/sets.h"

struct shape {
    int32_t m, n, ld;
    int32_t fails_at;
    struct range a, b; /* rows of the source */
    int32_t cut[2];    /* where the source and the target are each cut in two tiles */
    int32_t order;     /* of the target */
    const int32_t *map;
    bool packed, overwrite;
};

/* A random matrix whose leading square is definite, or a well-conditioned triangle. */
static double *random_panel(uint64_t *seed, const struct shape *s, double diagonal)
{
    double *a = random_vector(seed, (int64_t)s->ld * s->n);
    for (int64_t j = 0; j < s->n; j++)
        a[j * s->ld + j] += diagonal;
    return a;
}

static double *copy_of(const double *data, int64_t size)
{
    return memcpy(test_memory(size, sizeof *data), data, size * sizeof *data);
}

/* Row i of L, from the rows above it. */
static void eliminate_row(double *a, const struct shape *s, int64_t i)
{
    for (int64_t j = 0; j <= i && j < s->n; j++) {
        double sum = a[j * s->ld + i];
        for (int64_t k = 0; k < j; k++)
            sum -= a[k * s->ld + i] * a[k * s->ld + j];
        a[j * s->ld + i] = i == j ? sqrt(sum) : sum / a[j * s->ld + j];
    }
}

static void run_factorize(const struct kernels *kernels, const void *shape, double *a,
                          double *scratch)
{
    const struct shape *s = shape;
    const struct tile tile = {{a}, s->m, s->n, s->ld, 5, 5};
    assert_int_equal(kernels->factorize(&tile, 0, scratch), s->fails_at);
    if (s->fails_at < s->n)
        memset(a, 0, sizeof *a * s->ld * s->n);
}

static void run_solve(const struct kernels *kernels, const void *shape, double *a, double *scratch)
{
    const struct shape *s = shape;
    kernels->solve(&(struct tile){{a}, s->n, s->n, s->ld, 9, 9},
                   &(struct tile){{a + s->n}, s->m - s->n, s->n, s->ld, 1000, 9}, 0, scratch);
}

static struct shape panel_shape(uint64_t *seed, int least_below)
{
    struct shape s = {.n = ragged_size(seed, 400)};
    s.m = s.n + ragged_size(seed, 130) - 1 + least_below;
    s.ld = s.m + random_below(seed, 3);
    s.fails_at = s.n;
    return s;
}

static void check_panel(uint64_t seed, computation *compute)
{
    const bool whole = compute == run_factorize;
    const struct shape s = panel_shape(&seed, !whole);
    double *a = random_panel(&seed, &s, s.n + 2);
    double *expected = copy_of(a, (int64_t)s.ld * s.n);
    for (int32_t i = whole ? 0 : s.n; i < s.m; i++)
        eliminate_row(expected, &s, i);
    check_all_sets(compute, &s, a, expected, (int64_t)s.ld * s.n, 1e-13);
    free(a);
    free(expected);
}

TEST(factorize_matches_the_reference)
{
    for (uint64_t seed = 0; seed < 60; seed++)
        check_panel(seed, run_factorize);
}

TEST(solve_matches_the_reference)
{
    for (uint64_t seed = 0; seed < 60; seed++)
        check_panel(seed, run_solve);
}

TEST(factorize_stops_at_the_first_bad_pivot)
{
    for (uint64_t seed = 0; seed < 30; seed++) {
        uint64_t draw = seed;
        struct shape s = panel_shape(&draw, 0);
        double *a = random_panel(&draw, &s, s.n + 2);
        double *zeros = test_memory((int64_t)s.ld * s.n, sizeof *zeros);
        s.fails_at = random_below(&draw, s.n);
        a[s.fails_at * (s.ld + 1)] = seed % 2 ? NAN : 0;
        check_all_sets(run_factorize, &s, a, zeros, (int64_t)s.ld * s.n, 0);
        free(a);
        free(zeros);
    }
}

/* The source, m by n, is followed by the target, a square that may be packed. */
static struct tile target_of(const struct shape *s, double *data)
{
    const struct tile square = {{data + (int64_t)s->ld * s->n}, s->order, s->order, s->order, 0, 0};
    return s->packed ? packed_tile(square.a, tile_rows(&square)) : square;
}

static void cut_in_two(const struct tile *whole, int32_t row, struct tile *halves)
{
    halves[0] = whole->ld == PACKED ? *whole : tile_block(whole, 0, 0, row, whole->columns);
    halves[1] = tile_block(whole, row, 0, whole->rows - row, whole->columns);
}

static void run_update(const struct kernels *kernels, const void *shape, double *data,
                       double *scratch)
{
    const struct shape *s = shape;
    const struct tile target = target_of(s, data);
    struct tile source[2], c[2];
    cut_in_two(&(struct tile){{data}, s->m, s->n, s->ld, 0, 0}, s->cut[0], source);
    cut_in_two(&target, s->cut[1], c);
    kernels->update(&(struct update){.a = {source, s->a},
                                     .b = {source, s->b},
                                     .c = c,
                                     .map = s->map,
                                     .overwrite = s->overwrite},
                    scratch);
}

static void run_assemble(const struct kernels *kernels, const void *shape, double *data,
                         double *scratch)
{
    (void)scratch;
    const struct shape *s = shape;
    const struct tile target = target_of(s, data);
    struct tile source[2], to[2];
    cut_in_two(&(struct tile){{data}, s->m, s->n, s->ld, 0, 0}, s->cut[0], source);
    cut_in_two(&target, s->cut[1], to);
    for (int i = 0; i < (s->packed ? 2 : 4); i++)
        kernels->assemble(&source[i % 2], s->map, &to[i / 2]);
}

/* An increasing map whose gaps are rare or frequent. */
static int32_t *random_map(uint64_t *seed, struct shape *s)
{
    int32_t *map = test_memory(s->m, sizeof *map);
    const int32_t run = 1 << random_below(seed, 7);
    for (int32_t i = 0; i < s->m; i++)
        map[i] = (i > 0 ? map[i - 1] + 1 : 0) + (random_below(seed, run + 1) == 0);
    s->order = map[s->m - 1] + 2;
    s->ld = s->m + random_below(seed, 3);
    s->cut[0] = random_below(seed, s->m);
    s->cut[1] = random_below(seed, s->order);
    s->packed = random_below(seed, 2);
    s->map = map;
    return map;
}

static double *target_entry(const struct shape *s, double *data, int32_t i, int32_t j)
{
    const struct tile target = target_of(s, data);
    return tile_column(&target, s->map ? s->map[j] : j) + (s->map ? s->map[i] : i);
}

static int64_t size_of(const struct shape *s)
{
    return (int64_t)s->ld * s->n + (s->packed ? triangle_size(s->order) : s->order * s->order);
}

static void check_update(uint64_t seed, int32_t most_columns, int32_t most_depth)
{
    struct shape s = {.n = ragged_size(&seed, most_depth)};
    s.b.first = random_below(&seed, 5);
    s.b.end = s.b.first + (most_columns > 768 ? most_columns : ragged_size(&seed, most_columns));
    s.a.first = random_below(&seed, 2) ? s.b.first : s.b.end + random_below(&seed, 3);
    s.m = s.a.end = max32(s.b.end, s.a.first + ragged_size(&seed, 260));
    int32_t *map = random_map(&seed, &s);
    if (random_below(&seed, 2)) {
        s.map = NULL;
        s.overwrite = random_below(&seed, 2);
    }
    double *data = random_vector(&seed, size_of(&s));
    double *expected = copy_of(data, size_of(&s));
    for (int32_t j = s.b.first; j < s.b.end; j++) {
        for (int32_t i = max32(j, s.a.first); i < s.a.end; i++) {
            double *entry = target_entry(&s, expected, i, j);
            *entry = s.overwrite ? 0 : *entry;
            for (int64_t k = 0; k < s.n; k++)
                *entry -= data[k * s.ld + i] * data[k * s.ld + j];
        }
    }
    check_all_sets(run_update, &s, data, expected, size_of(&s), 1e-12);
    free(map);
    free(data);
    free(expected);
}

TEST(update_matches_the_reference)
{
    for (uint64_t seed = 0; seed < 200; seed++)
        check_update(seed, 130, seed % 8 ? 50 : 800);
    for (uint64_t seed = 0; seed < 4; seed++)
        check_update(seed, 790, 10);
}

TEST(assemble_matches_the_reference)
{
    for (uint64_t seed = 0; seed < 100; seed++) {
        uint64_t draw = seed;
        struct shape s = {.n = ragged_size(&draw, 60)};
        s.m = s.n + ragged_size(&draw, 130) - 1;
        int32_t *map = random_map(&draw, &s);
        double *data = random_vector(&draw, size_of(&s));
        double *expected = copy_of(data, size_of(&s));
        for (int32_t j = 0; j < s.n; j++)
            for (int32_t i = j; i < s.m; i++)
                *target_entry(&s, expected, i, j) += data[j * s.ld + i];
        check_all_sets(run_assemble, &s, data, expected, size_of(&s), 0);
        free(map);
        free(data);
        free(expected);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(factorize_matches_the_reference),
        cmocka_unit_test(factorize_stops_at_the_first_bad_pivot),
        cmocka_unit_test(solve_matches_the_reference),
        cmocka_unit_test(update_matches_the_reference),
        cmocka_unit_test(assemble_matches_the_reference),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
