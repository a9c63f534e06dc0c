/* The matrix view in all its forms, and what is wrong with the wrong ones. */
#include "tests/support/problems.h"

enum { N = 70, ROOM = 8 * N * N };

struct entry {
    int32_t row, column;
    double value;
};

/* The entries of a triangle, some split in two, shuffled. */
static int list_entries(uint64_t *seed, const double *dense, spica_triangle triangle,
                        struct entry *list)
{
    int count = 0;
    for (int32_t j = 0; j < N; j++) {
        for (int32_t i = triangle == SPICA_BOTH ? 0 : j; i < N; i++) {
            const int parts = dense[j * N + i] == 0 ? 0 : 1 + random_below(seed, 2);
            for (int p = 0; p < parts; p++) {
                const bool flip =
                    triangle == SPICA_UPPER || (triangle == SPICA_EITHER && random_below(seed, 2));
                const int other = random_below(seed, count + 1);
                list[count++] = list[other];
                list[other] = (struct entry){flip ? j : i, flip ? i : j, dense[j * N + i] / parts};
            }
        }
    }
    return count;
}

static void put(const void *array, int bits, int64_t k, int64_t value)
{
    if (bits == 64)
        ((int64_t *)array)[k] = value;
    else
        ((int32_t *)array)[k] = (int32_t)value;
}

static void fill_view(spica_matrix *a, const struct entry *list, int count, double *values)
{
    const void *offsets = a->layout == SPICA_CSC ? a->columns : a->rows;
    a->entries = 0;
    for (int32_t line = 0; line < (a->layout == SPICA_TRIPLETS ? 1 : N); line++) {
        for (const struct entry *e = list; e < list + count; e++) {
            if (a->layout != SPICA_TRIPLETS &&
                (a->layout == SPICA_CSC ? e->column : e->row) != line)
                continue;
            if (a->layout != SPICA_CSR)
                put(a->rows, a->index_bits, a->entries, e->row + a->base);
            if (a->layout != SPICA_CSC)
                put(a->columns, a->index_bits, a->entries, e->column + a->base);
            values[a->entries++] = e->value;
        }
        if (a->layout != SPICA_TRIPLETS) {
            put(offsets, a->offset_bits, 0, a->base);
            put(offsets, a->offset_bits, line + 1, a->entries + a->base);
        }
    }
}

TEST(every_form_gives_the_same_bits)
{
    static struct entry list[ROOM];
    static int64_t rows[ROOM], columns[ROOM];
    static double values[ROOM];
    uint64_t seed = 1;
    struct sparse plain = random_definite(&seed, N, 20);
    double *dense = dense_of(&plain);
    double *b = random_vector(&seed, N);
    double expected[N], x[N];
    spica_factor *factor = factor_of(&plain, "");
    assert_ok(spica_solve(factor, 1, b, N, expected, N));
    for (int form = 0; form < 3 * 4 * 8; form++) {
        spica_matrix a = {N,
                          0,
                          rows,
                          columns,
                          values,
                          form % 3,
                          form / 3 % 4,
                          .base = form / 12 % 2,
                          .index_bits = 32 << form / 24 % 2,
                          .offset_bits = 32 << form / 48};
        fill_view(&a, list, list_entries(&seed, dense, a.triangle, list), values);
        assert_ok(spica_solve_system(&a, NULL, 1, b, x));
        assert_memory_equal(x, expected, sizeof x);

        /* An analysis also serves a form that it has not seen. */
        assert_ok(spica_factorize(factor, &a));
        assert_ok(spica_solve(factor, 1, b, N, x, N));
        assert_memory_equal(x, expected, sizeof x);
    }
    spica_factor_free(factor);
    free(dense);
    free(b);
    sparse_free(&plain);
}

#define INTS(...) ((const int32_t[]){__VA_ARGS__})
#define REALS(...) ((const double[]){__VA_ARGS__})
#define TRIPLETS(count, i, j, v, ...)                                                              \
    {                                                                                              \
        2, count, i, j, v, .layout = SPICA_TRIPLETS, __VA_ARGS__                                   \
    }

TEST(bad_views_are_refused_with_the_cause)
{
    const double *ones = REALS(1, 1, 1, 1);
    const int32_t *two = INTS(0, 1);
    const struct {
        spica_matrix a;
        spica_status status;
        const char *cause;
    } cases[] = {
        {{.n = -1}, SPICA_ERROR_ARGUMENT, "order is -1"},
        {{.n = INT64_C(1) << 31}, SPICA_ERROR_ARGUMENT, "order is 2147483648"},
        {{.n = 2}, SPICA_ERROR_ARGUMENT, "offsets are null"},
        {{.layout = 3}, SPICA_ERROR_ARGUMENT, "layout"},
        {{.reserved[4] = 1}, SPICA_ERROR_ARGUMENT, "reserved"},
        {{.base = 2}, SPICA_ERROR_ARGUMENT, "base is 2"},
        {{.index_bits = 8}, SPICA_ERROR_ARGUMENT, "not 8"},
        {{2, 0, two, INTS(1, 2, 3), ones, .base = 0}, SPICA_ERROR_INPUT, "first offset is 1"},
        {{2, 0, two, INTS(0, 9, 2), ones, .base = 0}, SPICA_ERROR_INPUT, "offset 2 is 2"},
        {{2, 0, two, INTS(0, 1, 2), NULL, .base = 0}, SPICA_ERROR_ARGUMENT, "values are null"},
        {TRIPLETS(-1, two, two, ones, ), SPICA_ERROR_ARGUMENT, "entries is -1"},
        {TRIPLETS(2, INTS(0, 2), two, ones, ), SPICA_ERROR_INPUT, "entry 1 has row index 2"},
        {TRIPLETS(2, INTS(1, 2), two, ones, .base = 1), SPICA_ERROR_INPUT,
         "entry 1 has column index 0"},
        {TRIPLETS(2, INTS(0, 0), two, ones, ), SPICA_ERROR_INPUT, "not in the lower"},
        {TRIPLETS(2, INTS(1, 1), two, ones, .triangle = SPICA_UPPER), SPICA_ERROR_INPUT,
         "not in the upper"},
        {TRIPLETS(2, two, two, REALS(1, NAN), ), SPICA_ERROR_INPUT,
         "row 1 and column 1 (counting from 0), is NaN"},
        {TRIPLETS(2, two, two, REALS(-INFINITY, 1), ), SPICA_ERROR_INPUT, "is infinite"},
        {TRIPLETS(2, INTS(0, 0), INTS(0, 0), REALS(1e308, 1e308), ), SPICA_ERROR_INPUT,
         "overflows"},
        {TRIPLETS(3, INTS(0, 1, 1), INTS(0, 0, 1), REALS(4, 1, 4), .triangle = SPICA_BOTH),
         SPICA_ERROR_INPUT, "not symmetric"},
    };
    for (int c = 0; c < COUNT_OF(cases); c++) {
        double x[2];
        assert_status(spica_solve_system(&cases[c].a, NULL, 1, ones, x), cases[c].status);
        assert_message_has(cases[c].cause);
    }
}

TEST(a_factor_takes_a_subset_of_its_pattern_but_nothing_new)
{
    struct sparse a = sparse_of(REALS(2, 1, 0, 1, 2, 0, 0, 0, 2), 3);
    struct sparse fewer = sparse_of(REALS(2, 0, 0, 0, 4, 0, 0, 0, 8), 3);
    struct sparse other = sparse_of(REALS(2, 0, 1, 0, 2, 0, 1, 0, 2), 3);
    struct sparse smaller = sparse_of(REALS(2), 1);
    spica_factor *factor = factor_of(&a, "");
    assert_status(refactor(factor, &other), SPICA_ERROR_PATTERN);
    assert_message_has("row 2 and column 0");
    assert_status(refactor(factor, &smaller), SPICA_ERROR_PATTERN);
    assert_ok(refactor(factor, &fewer));
    assert_at_most(solve_error(factor, &fewer), 1e-15);
    spica_factor_free(factor);
    sparse_free(&a);
    sparse_free(&fewer);
    sparse_free(&other);
    sparse_free(&smaller);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_gives_the_same_bits),
        cmocka_unit_test(bad_views_are_refused_with_the_cause),
        cmocka_unit_test(a_factor_takes_a_subset_of_its_pattern_but_nothing_new),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
