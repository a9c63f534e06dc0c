#include "lib/io/generate.h"

#include "tests/support/test.h"

#include <stdlib.h>

/* Each model is checked against its definition, entry by entry. */
typedef double definition(int k, int i, int j);

static int distance(int k, int i, int j, bool diagonal_steps)
{
    int total = 0;
    for (; i > 0 || j > 0; i /= k, j /= k) {
        const int step = abs(i % k - j % k);
        total = !diagonal_steps ? total + step : step > total ? step : total;
    }
    return total;
}

static double lap2d(int k, int i, int j)
{
    return i == j ? 4 : -(distance(k, i, j, false) == 1);
}

static double lap3d(int k, int i, int j)
{
    return i == j ? 6 : -(distance(k, i, j, false) == 1);
}

static double helmholtz(int k, int i, int j)
{
    return lap3d(k, i, j) - (i == j) * 1.2345;
}

static double solid(int k, int i, int j)
{
    static const double block[3][3] = {{2, .3, .2}, {.3, 2, .1}, {.2, .1, 2}};
    const int apart = distance(k, i / 3, j / 3, true);
    return (apart == 0 ? 26 : -(apart == 1)) * block[i % 3][j % 3];
}

static double trefethen(int k, int i, int j)
{
    static const int primes[] = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59};
    (void)k;
    return i == j ? primes[i] : ((i - j) & (i - j - 1)) == 0;
}

static double control(int k, int i, int j)
{
    const int m = k * k * k;
    if (i < 2 * m)
        return i != j ? 0 : i < m ? 1 : 1e-4;
    return j < m ? lap3d(k, i - 2 * m, j) : -(j < 2 * m && i == j + m);
}

static void check(const char *kind, int k, int n, definition *entry)
{
    struct sparse a;
    assert_ok(generate(kind, k, &a));
    assert_int_equal(a.n, n);
    int64_t p = 0;
    for (int j = 0; j < n; j++) {
        for (int i = j; i < n; i++) {
            if (entry(k, i, j) == 0)
                continue;
            assert_true(p < a.start[j + 1] && a.row[p] == i && a.value[p] == entry(k, i, j));
            p++;
        }
        assert_int_equal(a.start[j + 1], p);
    }
    sparse_free(&a);
}

TEST(models_match_their_definitions)
{
    for (int k = 1; k <= 4; k++) {
        check("lap2d", k, k * k, lap2d);
        check("lap3d", k, k * k * k, lap3d);
        check("helmholtz", k, k * k * k, helmholtz);
        check("solid", k, 3 * k * k * k, solid);
        check("control", k, 3 * k * k * k, control);
        check("trefethen", k * k + 1, k * k + 1, trefethen);
    }
}

TEST(trefethen_20000_is_the_published_matrix)
{
    struct sparse a;
    assert_ok(generate("trefethen", 20000, &a));
    assert_int_equal(2 * a.start[a.n] - a.n, 554466);
    assert_true(a.value[a.start[a.n - 1]] == 224737);
    sparse_free(&a);
}

TEST(multiplication_uses_both_triangles)
{
    struct sparse a;
    double y[4];
    assert_ok(generate("lap2d", 2, &a));
    sparse_multiply(&a, (double[]){1, 10, 100, 1000}, y);
    assert_memory_equal(y, ((double[]){-106, -961, -601, 3890}), sizeof y);
    sparse_free(&a);
}

TEST(bad_requests_are_refused)
{
    struct sparse a;
    assert_status(generate("lap4d", 3, &a), SPICA_ERROR_ARGUMENT);
    assert_message_has("lap2d, lap3d");
    assert_status(generate("lap2d", 0, &a), SPICA_ERROR_ARGUMENT);
    assert_status(generate("solid", 895, &a), SPICA_ERROR_ARGUMENT);
    assert_status(generate("lap3d", INT64_MAX, &a), SPICA_ERROR_ARGUMENT);
    for (int k = 0; k < 3; k++) {
        fail_allocation(k);
        const spica_status status = generate("lap2d", 3, &a);
        assert_true(allocation_failed());
        assert_status(status, SPICA_ERROR_MEMORY);
        assert_null(a.start);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(models_match_their_definitions),
        cmocka_unit_test(trefethen_20000_is_the_published_matrix),
        cmocka_unit_test(multiplication_uses_both_triangles),
        cmocka_unit_test(bad_requests_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
