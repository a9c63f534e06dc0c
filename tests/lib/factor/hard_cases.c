/* Indefinite matrices that have tripped other solvers, and what `auto` makes of them. */
#include "config.h"
#include "tests/support/applications.h"

static void check(const struct sparse *a, const char *settings, const int inertia[3])
{
    spica_factor *factor = factor_of(a, settings);
    assert_inertia(factor, inertia, settings);
    assert_at_most(solve_error(factor, a), 1e-15);
    spica_factor_free(factor);
}

TEST(the_swap_matrix_under_every_ordering_scaling_and_pivoting)
{
    const char *const orderings[] = {"auto",
                                     "scotch",
                                     "amd",
                                     "natural",
                                     "matching",
                                     "levels",
                                     SPICA_HAVE_METIS ? "metis" : "auto"};
    const char *const scalings[] = {"auto", "none", "equilibrate", "matching"};
    const char *const methods[] = {"aptp", "tpp", "strict", "relaxed", "restricted", "static"};
    struct sparse a = sparse_of((double[]){0, 1, 1, 0}, 2);
    for (int c = 0; c < 7 * 4 * 6 * 2; c++) {
        char settings[100];
        snprintf(settings, sizeof settings, "ordering=%s scaling=%s pivoting=%s prune=%s",
                 orderings[c % 7], scalings[c / 7 % 4], methods[c / 28 % 6],
                 c / 168 ? "off" : "auto");
        check(&a, settings, (int[]){1, 1, 0});
    }
    sparse_free(&a);
}

TEST(empty_rows_are_zero_eigenvalues)
{
    struct sparse a = sparse_of((double[]){0, 0, 2, 0, 0, 0, 2, 0, 1}, 3);
    struct sparse nothing = sparse_of((double[9]){0}, 3);
    check(&a, "scaling=matching ordering=matching", (int[]){1, 1, 1});
    check(&nothing, "", (int[]){0, 0, 3});
    check(&nothing, "scaling=none prune=off", (int[]){0, 0, 3});
    sparse_free(&a);
    sparse_free(&nothing);
}

TEST(stored_zeros_change_nothing)
{
    uint64_t seed = 1;
    int inertia[3];
    struct sparse a = random_indefinite(&seed, 60, DEPENDENT_ROWS, inertia);
    double *dense = dense_of(&a);
    for (int i = 0; i < 60 * 60; i++)
        dense[i] = dense[i] == 0 && (i % 61 == 0 || random_below(&seed, 9) == 0) ? 99 : dense[i];
    struct sparse padded = sparse_of(dense, 60);
    for (int64_t e = 0; e < padded.start[60]; e++)
        padded.value[e] = padded.value[e] == 99 ? 0 : padded.value[e];
    check(&a, "", inertia);
    check(&padded, "", inertia);
    free(dense);
    sparse_free(&a);
    sparse_free(&padded);
}

TEST(a_chain_graded_over_200_orders_of_magnitude)
{
    enum { N = 200 };
    static double dense[N * N];
    double scale[N];
    for (int with_diagonal = 0; with_diagonal < 2; with_diagonal++) {
        for (int j = 0; j < N; j++) {
            dense[j * N + j] = with_diagonal * (j % 2 ? 3 : -3) * pow(10, j - 100.5);
            if (j + 1 < N)
                dense[j * N + j + 1] = (j % 2 ? 0.5 : 1) * pow(10, j - 100);
        }
        struct sparse a = sparse_of(dense, N);
        spica_factor *factor = factor_of(&a, "");
        assert_inertia(factor, (int[]){N / 2, N / 2, 0}, "");
        assert_at_most(solve_error(factor, &a), 1e-15);
        assert_ok(spica_factor_scaling(factor, scale));
        for (int i = 0; i < N; i++) {
            int exponent;
            assert_true(frexp(scale[i], &exponent) == 0.5 && abs(exponent) < 400);
        }
        spica_factor_free(factor);
        sparse_free(&a);
    }
}

TEST(a_wild_scaling_makes_no_false_zero_pivots)
{
    for (uint64_t seed = 0; seed < 100; seed++) {
        uint64_t draw = seed;
        int inertia[3];
        struct sparse a = random_indefinite(&draw, 80, seed % HARDSHIPS, inertia);
        double *s = random_vector(&draw, a.n);
        for (int32_t i = 0; i < a.n; i++)
            s[i] = pow(10, 10 * s[i]);
        scale_symmetrically(&a, s);
        check(&a, "", inertia);
        free(s);
        sparse_free(&a);
    }
}

TEST(delays_up_to_the_root_get_the_memory_they_need)
{
    struct sparse a = coupled_grids(20, 1e-6);
    const char *const settings[] = {"ordering=natural nemin=1 threshold=0.5 scaling=none",
                                    "ordering=amd threshold=0.5 runtime=starpu prune=20 tile=48"};
    const int inertia[] = {400, 400, 0};
    for (int s = 0; s < COUNT_OF(settings); s++) {
        spica_factor *factor = factor_of(&a, settings[s]);
        assert_true(statistic(factor, "delayed") > a.n / 2.0);
        assert_true(statistic(factor, "actual_entries") > statistic(factor, "amalgamated_entries"));
        assert_inertia(factor, inertia, settings[s]);
        assert_at_most(solve_error(factor, &a), 1e-15);
        spica_factor_free(factor);
    }
    sparse_free(&a);
}

TEST(excessive_delays_bring_the_matching_ordering)
{
    struct sparse a = coupled_grids(100, 1e-6);
    spica_matrix pattern = sparse_view(&a);
    pattern.values = NULL;
    spica_analysis *analysis;
    spica_factor *factor;
    char ordering[SPICA_TEXT_SIZE];
    assert_ok(spica_analyse(&pattern, NULL, &analysis));
    assert_ok(spica_factor_create(analysis, NULL, &factor));
    for (int round = 0; round < 2; round++) {
        assert_ok(refactor(factor, &a));
        assert_statistic_is(factor, "ordering", "matching");
        assert_at_most(statistic(factor, "delayed"), a.n / 100.0);
        assert_inertia(factor, (int[]){10000, 10000, 0}, "");
        assert_at_most(solve_error(factor, &a), 1e-15);
    }
    assert_ok(spica_analysis_statistic_text(analysis, "ordering", ordering, sizeof ordering));
    assert_string_not_equal(ordering, "matching");
    spica_analysis_free(analysis);
    spica_factor_free(factor);

    /* Given the values, the analysis sees it coming. */
    factor = empty_factor_of(&a, "");
    assert_statistic_is(factor, "ordering", "matching");
    spica_factor_free(factor);
    sparse_free(&a);
}

/* A tridiagonal matrix with three dense constraints. */
static struct sparse bordered_band(int32_t n)
{
    struct sparse a;
    assert_ok(sparse_create(n + 3, 5 * (int64_t)n, &a));
    uint64_t seed = 1;
    int64_t e = 0;
    for (int32_t j = 0; j < n + 3; a.start[++j] = e) {
        for (int32_t i = j; j < n && i < n + 3; i = i == j ? j + 1 : max32(i + 1, n)) {
            a.row[e] = i;
            a.value[e++] = i == j ? 4 : random_real(&seed);
        }
    }
    return a;
}

TEST(fill_grows_linearly_on_a_band_with_dense_rows)
{
    const char *const settings[] = {"", "ordering=matching", "ordering=scotch"};
    for (int s = 0; s < COUNT_OF(settings); s++) {
        double flops[2];
        for (int large = 0; large < 2; large++) {
            struct sparse a = bordered_band(large ? 50000 : 5000);
            spica_factor *factor = factor_of(&a, settings[s]);
            assert_inertia(factor, (int[]){a.n - 3, 3, 0}, settings[s]);
            assert_at_most(solve_error(factor, &a), 1e-15);
            flops[large] = statistic(factor, "actual_flops");
            spica_factor_free(factor);
            sparse_free(&a);
        }
        assert_at_most(flops[1] / flops[0], 12);
    }
}

TEST(a_singular_system_is_solved_or_found_inconsistent)
{
    struct sparse a = model_problem("lap2d", 12);
    double *b = test_memory(a.n, sizeof *b);
    double *x = test_memory(a.n, sizeof *x);
    for (int32_t i = 0; i < a.n; i++)
        x[i] = 1;
    sparse_multiply(&a, x, b);
    for (int32_t j = 0; j < a.n; j++) {
        a.value[a.start[j]] -= b[j]; /* rows now sum to zero */
        b[j] = j == 0 ? 1 : j == 77 ? -1 : 0;
    }
    spica_factor *factor = empty_factor_of(&a, "");
    assert_status(refactor(factor, &a), SPICA_WARNING_SINGULAR);
    assert_inertia(factor, (int[]){a.n - 1, 0, 1}, "");
    assert_status(spica_solve(factor, 1, b, a.n, x, a.n), SPICA_WARNING_SINGULAR);
    assert_at_most(error_of(&a, b, x), 1e-15);
    b[77] = 0;
    assert_status(spica_solve(factor, 1, b, a.n, x, a.n), SPICA_ERROR_INCONSISTENT);
    spica_factor_free(factor);
    free(b);
    free(x);
    sparse_free(&a);
}

TEST(a_large_solution_does_not_hide_an_inconsistency)
{
    struct sparse a = sparse_of((double[]){1, 0, 0, 0, 1e-12, 0, 0, 0, 0}, 3);
    spica_factor *factor = factor_of(&a, "");
    double x[3];
    assert_status(spica_solve(factor, 1, (double[]){1, 1, 0}, 3, x, 3), SPICA_WARNING_SINGULAR);
    assert_status(spica_solve(factor, 1, (double[]){1, 1, 1}, 3, x, 3), SPICA_ERROR_INCONSISTENT);
    spica_factor_free(factor);
    sparse_free(&a);
}

/* In [0 B; B^T 0], dense, no column of the first half has a pivot until the second comes. */
TEST(memory_stays_near_the_size_of_a_front_whose_columns_all_wait)
{
    enum { N = 600 };
    uint64_t seed = 1;
    double *dense = test_memory(N * N, sizeof *dense);
    for (int j = 0; j < N / 2; j++)
        for (int i = j + 1; i < N; i++)
            dense[j * N + i] = i < N / 2 ? 1e-30 : random_real(&seed);
    struct sparse a = sparse_of(dense, N);
    spica_factor *factor = factor_of(&a, "ordering=natural scaling=none prune=off tile=16");
    assert_inertia(factor, (int[]){N / 2, N / 2, 0}, "");
    assert_at_most(statistic(factor, "used_mb"), 4 * 8e-6 * N * N);
    spica_factor_free(factor);
    free(dense);
    sparse_free(&a);
}

TEST(the_zero_tolerance_and_the_threshold_change_without_a_new_analysis)
{
    struct sparse near = sparse_of((double[]){1, 1, 1, 1 + 1e-9}, 2);
    check(&near, "", (int[]){2, 0, 0});
    spica_factor *factor = factor_of(&near, "");
    assert_ok(spica_factor_set_option(factor, "zero_tolerance", "1e-8"));
    assert_status(refactor(factor, &near), SPICA_WARNING_SINGULAR);
    spica_factor_free(factor);
    sparse_free(&near);

    struct sparse a = model_problem("helmholtz", 12);
    factor = factor_of(&a, "");
    assert_true(statistic(factor, "largest_l") > 2);
    assert_ok(spica_factor_set_option(factor, "threshold", "0.5"));
    assert_ok(refactor(factor, &a));
    assert_at_most(statistic(factor, "largest_l"), 2);
    spica_factor_free(factor);
    sparse_free(&a);
}

TEST(the_kind_and_the_scaling_follow_the_values)
{
    struct sparse a = model_problem("lap3d", 8);
    struct sparse shifted = model_problem("helmholtz", 8);
    double *s = test_memory(a.n, sizeof *s);
    spica_factor *factor = factor_of(&a, "");
    assert_statistic_is(factor, "kind", "spd");
    assert_ok(refactor(factor, &shifted));
    assert_statistic_is(factor, "kind", "indefinite");
    assert_statistic_is(factor, "negative", "7");

    for (int32_t i = 0; i < a.n; i++)
        s[i] = i % 2 ? 1e-9 : 3e7;
    scale_symmetrically(&shifted, s);
    assert_ok(refactor(factor, &shifted));
    assert_inertia(factor, (int[]){505, 7, 0}, "");
    for (int32_t i = 0; i < a.n; i++)
        s[i] = 1 / s[i];
    assert_ok(spica_factor_set_scaling(factor, s));
    assert_ok(refactor(factor, &shifted));
    assert_statistic_is(factor, "scaling", "given");
    assert_at_most(solve_error(factor, &shifted), 1e-15);
    s[3] = 0;
    assert_status(spica_factor_set_scaling(factor, s), SPICA_ERROR_INPUT);
    assert_ok(spica_factor_set_scaling(factor, NULL));

    for (int round = 0; round < 2; round++)
        assert_ok(refactor(factor, &a));
    assert_statistic_is(factor, "kind", "spd");
    assert_statistic_is(factor, "scaling", "none");
    assert_at_most(solve_error(factor, &a), 1e-15);
    spica_factor_free(factor);
    free(s);
    sparse_free(&a);
    sparse_free(&shifted);
}

TEST(overflow_is_reported_unless_scaling_prevents_it)
{
    struct sparse a = sparse_of((double[]){1e307, 1e308, 1e308, -1e308}, 2);
    spica_factor *factor = empty_factor_of(&a, "scaling=none ordering=natural");
    assert_status(refactor(factor, &a), SPICA_ERROR_OVERFLOW);
    spica_factor_free(factor);
    check(&a, "", (int[]){1, 1, 0});
    sparse_free(&a);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_swap_matrix_under_every_ordering_scaling_and_pivoting),
        cmocka_unit_test(empty_rows_are_zero_eigenvalues),
        cmocka_unit_test(stored_zeros_change_nothing),
        cmocka_unit_test(a_chain_graded_over_200_orders_of_magnitude),
        cmocka_unit_test(a_wild_scaling_makes_no_false_zero_pivots),
        cmocka_unit_test(delays_up_to_the_root_get_the_memory_they_need),
        cmocka_unit_test(excessive_delays_bring_the_matching_ordering),
        cmocka_unit_test(fill_grows_linearly_on_a_band_with_dense_rows),
        cmocka_unit_test(a_singular_system_is_solved_or_found_inconsistent),
        cmocka_unit_test(a_large_solution_does_not_hide_an_inconsistency),
        cmocka_unit_test(memory_stays_near_the_size_of_a_front_whose_columns_all_wait),
        cmocka_unit_test(the_zero_tolerance_and_the_threshold_change_without_a_new_analysis),
        cmocka_unit_test(the_kind_and_the_scaling_follow_the_values),
        cmocka_unit_test(overflow_is_reported_unless_scaling_prevents_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
