/* LDL^T on seeded matrices of known inertia, with tiles so small that every path is taken. */
#include "tests/support/problems.h"

#include <lapacke.h>

static const char *const methods[] = {"aptp", "tpp", "strict", "relaxed", "restricted"};
enum { BOUNDED_METHODS = 3 };

static void random_settings(uint64_t *seed, const char *fixed, char *text, size_t size)
{
    const char *const orderings[] = {"auto", "scotch", "amd", "natural", "matching"};
    const char *const scalings[] = {"auto", "none", "equilibrate", "matching"};
    const char *const prunes[] = {"off", "off", "4", "30", "auto"};
    const char *const nemins[] = {"auto", "1", "16"};
    const char *const kernels[] = {"auto", "auto", "blas"};
    const int32_t draw = random_below(seed, 1 << 30);
    snprintf(text, size,
             "kind=indefinite ordering=%s scaling=%s prune=%s nemin=%s kernels=%s tile=%d "
             "threshold=%g %s",
             orderings[draw % 5], scalings[draw / 5 % 4], prunes[draw / 20 % 5],
             nemins[draw / 100 % 3], kernels[draw / 300 % 3], 2 + draw / 900 % 19,
             draw / 17100 % 2 ? 0.01 : 0.25, fixed);
}

/* Forms L from the forward solves of unit vectors, as the inverse of what they give, and checks
 * P S A S P^T = L D L^T with the order, scaling and pivots that the API reports. Returns the
 * largest |l|. */
static double check_reported_factors(const spica_factor *factor, const struct sparse *a)
{
    const int64_t n = a->n;
    int32_t *order = test_memory(n, sizeof *order);
    double *scale = test_memory(3 * n + n * n, sizeof *scale);
    double *d = scale + n, *below = d + n, *l = below + n;
    double *dense = dense_of(a);
    assert_ok(spica_factor_order(factor, order));
    assert_ok(spica_factor_scaling(factor, scale));
    assert_ok(spica_factor_pivots(factor, d, below));
    for (int64_t k = 0; k < n; k++)
        l[k * n + order[k]] = 1 / scale[order[k]];
    assert_ok(spica_solve_part(factor, SPICA_FORWARD, n, l, n, l, n));
    assert_int_equal(LAPACKE_dtrtri(LAPACK_COL_MAJOR, 'L', 'N', a->n, l, a->n), 0);
    double largest = 0;
    for (int64_t j = 0; j < n; j++) {
        for (int64_t i = j; i < n; i++) {
            double sum = 0;
            for (int64_t k = 0; k <= j; k++)
                sum += l[k * n + i] * (d[k] * l[k * n + j]) +
                       (below[k] == 0 ? 0
                                      : below[k] * (l[k * n + i] * l[(k + 1) * n + j] +
                                                    l[(k + 1) * n + i] * l[k * n + j]));
            assert_at_most(
                fabs(sum - scale[order[i]] * dense[order[j] * n + order[i]] * scale[order[j]]),
                1e-8);
            largest = i > j ? fmax(largest, fabs(l[j * n + i])) : largest;
        }
    }
    free(order);
    free(scale);
    free(dense);
    return largest;
}

static void check_determinant(const spica_factor *factor, const struct sparse *a,
                              const int inertia[3])
{
    double *dense = dense_of(a);
    double *eigenvalue = test_memory(a->n, sizeof *eigenvalue);
    assert_int_equal(LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'L', a->n, dense, a->n, eigenvalue), 0);
    int sign;
    double logarithm, expected = 0;
    for (int32_t i = 0; i < a->n; i++)
        expected += log(fabs(eigenvalue[i]));
    assert_ok(spica_factor_determinant(factor, &sign, &logarithm));
    assert_int_equal(sign, inertia[2] > 0 ? 0 : inertia[1] % 2 ? -1 : 1);
    assert_true(inertia[2] > 0 ? logarithm == -INFINITY : fabs(logarithm - expected) < 1e-8);
    assert_true(statistic(factor, "rank") == a->n - inertia[2]);
    free(dense);
    free(eigenvalue);
}

static struct {
    double delayed, pairs, failed, zeros;
} seen;

static void check_random_case(uint64_t seed, int method, enum hardship hardship,
                              const char *runtime)
{
    char fixed[100], settings[300];
    int inertia[3];
    snprintf(fixed, sizeof fixed, "pivoting=%s %s", methods[method], runtime);
    random_settings(&seed, fixed, settings, sizeof settings);
    struct sparse a = random_indefinite(&seed, 1 + random_below(&seed, 100), hardship, inertia);
    spica_factor *factor = factor_of(&a, settings);
    assert_status(refactor(factor, &a), inertia[2] > 0 ? SPICA_WARNING_SINGULAR : SPICA_OK);
    assert_inertia(factor, inertia, settings);
    assert_at_most(solve_error(factor, &a), 1e-15);
    if (method < BOUNDED_METHODS) {
        const double largest = check_reported_factors(factor, &a);
        assert_at_most(fabs(largest - statistic(factor, "largest_l")), 1e-8);
        assert_at_most(statistic(factor, "largest_l"), strstr(settings, "0.25") ? 4 : 100);
        check_determinant(factor, &a, inertia);
    }
    seen.delayed += statistic(factor, "delayed");
    seen.pairs += statistic(factor, "two_by_two");
    seen.failed += statistic(factor, "failed_columns");
    seen.zeros += inertia[2];
    spica_factor_free(factor);
    sparse_free(&a);
}

static void check_random_cases(int cases, int methods_used, const char *runtime)
{
    memset(&seen, 0, sizeof seen);
    for (int c = 0; c < cases; c++)
        check_random_case(c + 1000 * strlen(runtime), c / HARDSHIPS % methods_used, c % HARDSHIPS,
                          runtime);
    assert_true(seen.delayed > cases && seen.pairs > cases && seen.failed > 10 &&
                seen.zeros > cases);
}

TEST(a_posteriori_pivoting_inline)
{
    check_random_cases(400, 1, "");
}

TEST(the_methods_that_bound_l_inline)
{
    check_random_cases(300, BOUNDED_METHODS, "runtime=inline");
}

TEST(the_methods_that_bound_l_on_starpu)
{
    check_random_cases(75, BOUNDED_METHODS, "runtime=starpu workers=2");
}

TEST(relaxed_and_restricted_pivoting_solve_saddle_points)
{
    for (int c = 0; c < 200; c++)
        check_random_case(c, BOUNDED_METHODS + c % 2, c / 2 % 2 ? SADDLE_POINT : ZERO_DIAGONAL,
                          c % 10 < 2 ? "runtime=starpu" : "");
}

/* The first column passes on its diagonal tile and fails in the last row. */
TEST(a_column_that_fails_far_below_is_restored_and_the_others_fall_back)
{
    enum { N = 12 };
    double dense[N * N];
    for (int j = 0; j < N; j++)
        for (int i = 0; i < N; i++)
            dense[j * N + i] = i == j ? 1 : 1e-8;
    dense[0] = 1e-3;
    dense[N - 1] = 1;
    struct sparse a = sparse_of(dense, N);
    const char *const common = "kind=indefinite ordering=natural scaling=none prune=off tile=4";
    spica_factor *factor = factor_of(&a, common);
    assert_statistic_is(factor, "failed_columns", "4");
    assert_statistic_is(factor, "delayed", "0");
    assert_at_most(statistic(factor, "largest_l"), 100);
    assert_inertia(factor, (int[]){N - 1, 1, 0}, common);

    assert_ok(spica_factor_set_option(factor, "pivoting", "restricted"));
    assert_ok(refactor(factor, &a));
    assert_statistic_is(factor, "largest_l", "1000");
    spica_factor_free(factor);
    sparse_free(&a);
}

TEST(pairs_across_tile_edges_are_found)
{
    enum { N = 30 };
    static double dense[N * N];
    for (int j = 0; j < N; j++)
        for (int i = j + 1; i < N; i++)
            dense[j * N + i] = j % 2 == 0 && i == j + 1 ? 1 : 1e-6;
    struct sparse a = sparse_of(dense, N);
    for (int method = 0; method < BOUNDED_METHODS + 1; method++) {
        char settings[100];
        snprintf(settings, sizeof settings, "ordering=natural prune=off tile=3 pivoting=%s",
                 methods[method]);
        spica_factor *factor = factor_of(&a, settings);
        assert_statistic_is(factor, "two_by_two", "15");
        assert_inertia(factor, (int[]){N / 2, N / 2, 0}, settings);
        assert_at_most(solve_error(factor, &a), 1e-15);
        spica_factor_free(factor);
    }
    sparse_free(&a);
}

TEST(static_pivoting_perturbs_instead_of_delaying_and_refinement_recovers)
{
    uint64_t seed = 3;
    int inertia[3];
    struct sparse a = random_indefinite(&seed, 120, SADDLE_POINT, inertia);
    const char *const settings[] = {"ordering=amd nemin=1 pivoting=static",
                                    "ordering=amd nemin=1 pivoting=static prune=off tile=8"};
    for (int s = 0; s < COUNT_OF(settings); s++) {
        spica_factor *factor = empty_factor_of(&a, settings[s]);
        assert_status(refactor(factor, &a), SPICA_WARNING_PERTURBED);
        assert_statistic_is(factor, "delayed", "0");
        assert_statistic_is(factor, "inertia_sure", "0");
        assert_true(statistic(factor, "perturbed") > 0);
        assert_at_most(solve_error(factor, &a), 1e-15);
        assert_true(statistic(factor, "refinement_steps") > 0);
        spica_factor_free(factor);
    }
    sparse_free(&a);
}

/* Pivots of 1e-3 become 0.5, so a step of refinement removes only 0.2% of the error. */
TEST(fgmres_takes_over_where_refinement_stalls_and_failure_is_reported)
{
    enum { N = 40 };
    double dense[N * N] = {0}, b[N], x[N];
    for (int j = 0; j < N; j++) {
        dense[j * N + j] = j % 10 ? 1 : 1e-3 * (j + 1);
        b[j] = 1;
    }
    struct sparse a = sparse_of(dense, N);
    spica_factor *factor =
        factor_of(&a, "kind=indefinite pivoting=static scaling=none perturbation=0.5");
    assert_statistic_is(factor, "perturbed", "4");
    assert_ok(spica_solve(factor, 1, b, N, x, N));
    assert_at_most(error_of(&a, b, x), 1e-15);
    assert_at_most(statistic(factor, "refinement_steps"), 12);
    assert_ok(spica_factor_set_option(factor, "refine", "2"));
    assert_status(spica_solve(factor, 1, b, N, x, N), SPICA_ERROR_ACCURACY);
    assert_ok(spica_factor_set_option(factor, "accuracy", "1"));
    assert_status(spica_solve(factor, 1, b, N, x, N), SPICA_ERROR_ACCURACY);
    assert_message_has("times b");
    b[0] = b[10] = b[20] = b[30] = 1e-3;
    assert_ok(spica_solve(factor, 1, b, N, x, N));
    assert_true(statistic(factor, "backward_error") > 1e-11);
    spica_factor_free(factor);
    sparse_free(&a);
}

TEST(the_parts_compose_and_blocks_match_single_solves)
{
    enum { N = 90, COUNT = 5 };
    uint64_t seed = 5;
    int inertia[3];
    struct sparse a = random_indefinite(&seed, N, TINY_DIAGONAL, inertia);
    spica_factor *factor = factor_of(&a, "ordering=amd tile=7 prune=9 refine=0");
    assert_true(statistic(factor, "delayed") > 0);
    double *b = random_vector(&seed, N * COUNT);
    double block[N * COUNT], x[N];
    assert_ok(spica_solve(factor, COUNT, b, N, block, N));
    for (int c = 0; c < COUNT; c++) {
        assert_ok(spica_solve_part(factor, SPICA_FORWARD, 1, b + c * N, N, x, N));
        assert_ok(spica_solve_part(factor, SPICA_DIAGONAL, 1, x, N, x, N));
        assert_ok(spica_solve_part(factor, SPICA_BACKWARD, 1, x, N, x, N));
        assert_memory_equal(x, block + c * N, sizeof x);
    }
    free(b);
    spica_factor_free(factor);
    sparse_free(&a);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_posteriori_pivoting_inline),
        cmocka_unit_test(the_methods_that_bound_l_inline),
        cmocka_unit_test(the_methods_that_bound_l_on_starpu),
        cmocka_unit_test(relaxed_and_restricted_pivoting_solve_saddle_points),
        cmocka_unit_test(a_column_that_fails_far_below_is_restored_and_the_others_fall_back),
        cmocka_unit_test(pairs_across_tile_edges_are_found),
        cmocka_unit_test(static_pivoting_perturbs_instead_of_delaying_and_refinement_recovers),
        cmocka_unit_test(fgmres_takes_over_where_refinement_stalls_and_failure_is_reported),
        cmocka_unit_test(the_parts_compose_and_blocks_match_single_solves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
