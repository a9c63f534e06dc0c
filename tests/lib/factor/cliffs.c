/* Values that could make a pattern slow. The work is counted, never timed. */
#include "lib/matrix/vectors.h"
#include "tests/support/applications.h"

#include <float.h>

static void shift_diagonal(struct sparse *a, double shift)
{
    for (int32_t j = 0; j < a->n; j++)
        a->value[a->start[j]] += shift;
}

static void assert_benign(const spica_factor *factor, struct sparse *a, double most_flops)
{
    shift_diagonal(a, 1e6);
    spica_factor *benign = factor_of(a, "");
    assert_at_most(statistic(factor, "actual_flops"),
                   most_flops * statistic(benign, "actual_flops"));
    assert_at_most(statistic(factor, "used_mb"), 2 * statistic(benign, "used_mb") + 2);
    spica_factor_free(benign);
}

TEST(redundant_leaves_are_not_delayed)
{
    struct known all[] = {leaves_on_hubs(1, 1, 6000, 1), leaves_on_hubs(30, 12, 4000, 3),
                          leaves_on_hubs(30, 900, 4000, 1)};
    for (int k = 0; k < COUNT_OF(all); k++) {
        spica_factor *factor = factor_of(&all[k].a, "");
        assert_inertia(factor, all[k].inertia, all[k].name);
        assert_statistic_is(factor, "inertia_sure", "1");
        assert_at_most(solve_error(factor, &all[k].a), 1e-15);
        assert_benign(factor, &all[k].a, 10);
        spica_factor_free(factor);
        sparse_free(&all[k].a);
    }
}

TEST(leaves_may_be_redundant_in_one_factorization_and_not_in_the_next)
{
    struct known known = leaves_on_hubs(5, 4, 200, 2);
    spica_factor *factor = factor_of(&known.a, "");
    for (int round = 0; round < 4; round++) {
        for (int32_t j = 25; j < known.a.n; j += 1 + round / 2)
            known.a.value[known.a.start[j]] = round % 2 - 1;
        const int zeros = round % 2 ? 196 : round ? 96 : 0;
        assert_true(refactor(factor, &known.a) >= 0);
        assert_inertia(factor, (int[]){25, 200 - zeros, zeros}, "");
        assert_at_most(solve_error(factor, &known.a), 1e-15);
    }
    spica_factor_free(factor);
    sparse_free(&known.a);
}

/* A grid's adjacency matrix, with random energies on the diagonal. */
static struct sparse tight_binding(int32_t side, double disorder)
{
    uint64_t seed = 8;
    struct sparse a = model_problem("lap2d", side);
    for (int32_t j = 0; j < a.n; j++)
        a.value[a.start[j]] = disorder * random_real(&seed);
    return a;
}

TEST(a_tiny_diagonal_is_ordered_as_a_zero_one_is)
{
    for (int digits = 3; digits < 12; digits += 4) {
        struct sparse a = tight_binding(80, pow(10, -digits));
        spica_factor *factor = empty_factor_of(&a, "");
        assert_statistic_is(factor, "ordering", "matching");
        assert_ok(refactor(factor, &a));
        assert_at_most(solve_error(factor, &a), 1e-15);
        assert_benign(factor, &a, 6);
        spica_factor_free(factor);
        sparse_free(&a);
    }
}

TEST(strict_pivoting_renews_its_bounds_rather_than_delay)
{
    static const char *const settings[] = {"pivoting=strict prune=1", "pivoting=strict tile=96"};
    struct sparse a = model_problem("helmholtz", 20);
    for (int s = 0; s < COUNT_OF(settings); s++) {
        spica_factor *factor = factor_of(&a, settings[s]);
        assert_at_most(statistic(factor, "actual_flops"), 1.1 * statistic(factor, "flops"));
        assert_at_most(statistic(factor, "largest_l"), 100);
        assert_at_most(solve_error(factor, &a), 1e-15);
        spica_factor_free(factor);
    }
    sparse_free(&a);
}

/* Most columns are delayed to the root, whose updates any idle worker may then take part in. */
TEST(a_front_of_many_delays_has_the_same_bits_whoever_shares_it)
{
    static const char *const runs[] = {"runtime=inline", "workers=2 profile=on",
                                       "workers=4 runtime=starpu"};
    struct sparse a = model_problem("lap3d", 16);
    for (int32_t j = 0; j < a.n; j++)
        a.value[a.start[j]] = 1e-9 * (1 + j % 7);
    struct digests digests[COUNT_OF(runs)];
    for (int r = 0; r < COUNT_OF(runs); r++) {
        char settings[128];
        snprintf(settings, sizeof settings, "ordering=scotch reproducible=ordered %s", runs[r]);
        spica_factor *factor = factor_of(&a, settings);
        assert_true(statistic(factor, "delayed") > 2000);
        digests[r] = digests_from(factor, &a);
        assert_true(same_digests(&digests[0], &digests[r]));
        spica_factor_free(factor);
    }
    sparse_free(&a);
}

/* size (I + step L) */
static struct sparse time_step(int32_t side, double step, double size)
{
    struct sparse a = model_problem("lap2d", side);
    for (int64_t e = 0; e < a.start[a.n]; e++)
        a.value[e] *= step * size;
    shift_diagonal(&a, size);
    return a;
}

static double least_entry_of_l(const spica_factor *factor, int32_t n)
{
    const int64_t entries = (int64_t)statistic(factor, "actual_entries");
    int64_t *offsets = test_memory(n + 1, sizeof *offsets);
    int32_t *rows = test_memory(entries, sizeof *rows);
    double *values = test_memory(entries, sizeof *values), least = INFINITY;
    assert_ok(spica_factor_export(factor, SPICA_PIECE_L, offsets, rows, values));
    for (int64_t e = 0; e < entries; e++)
        least = values[e] != 0 ? fmin(least, fabs(values[e])) : least;
    free(offsets);
    free(rows);
    free(values);
    return least;
}

TEST(no_product_of_entries_of_l_underflows)
{
    static const char *const settings[] = {"runtime=inline", "kind=indefinite tile=24 prune=50",
                                           "reproducible=ordered tile=24 prune=50"};
    for (int s = 0; s < 3 * COUNT_OF(settings); s++) {
        struct sparse a = time_step(70, 1e-6, (double[]){1, 1e-150, 1e200}[s / 3]);
        spica_factor *factor = factor_of(&a, settings[s % 3]);
        const double least = least_entry_of_l(factor, a.n);
        assert_true(least * least > 1e6 * DBL_MIN && least < 1e-100);
        assert_at_most(solve_error(factor, &a), 1e-15);
        spica_factor_free(factor);
        sparse_free(&a);
    }
}

TEST(small_rows_lose_no_entry_that_matters)
{
    static const char *const settings[] = {"refine=0", "refine=0 kind=indefinite"};
    for (int s = 0; s < 2 * COUNT_OF(settings); s++) {
        struct sparse a = model_problem("lap2d", 9);
        double units[81];
        for (int32_t i = 0; i < COUNT_OF(units); i++)
            units[i] = s / 2 && i % 2 ? 1 : 1e-153;
        scale_symmetrically(&a, units);
        spica_factor *factor = factor_of(&a, settings[s % 2]);
        double b[81], x[81];
        for (int32_t i = 0; i < COUNT_OF(units); i++)
            x[i] = 1 / units[i];
        sparse_multiply(&a, x, b);
        assert_true(spica_solve(factor, 1, b, a.n, x, a.n) >= 0);
        for (int32_t i = 0; i < a.n; i++)
            assert_at_most(fabs(x[i] * units[i] - 1), 1e-13);
        spica_factor_free(factor);
        sparse_free(&a);
    }
}

TEST(a_solution_may_decay_to_nothing)
{
    for (int pivoted = 0; pivoted < 2; pivoted++) {
        struct sparse a = time_step(6, 10, 1.5);
        spica_factor *factor = factor_of(&a, pivoted ? "kind=indefinite" : "");
        double u[36];
        for (int32_t i = 0; i < a.n; i++)
            u[i] = 1e-290;
        for (int step = 0; step < 100; step++)
            assert_ok(spica_solve(factor, 1, u, a.n, u, a.n));
        assert_true(largest_magnitude(u, a.n) == 0);
        spica_factor_free(factor);
        sparse_free(&a);
    }
    struct sparse three = sparse_of((double[]){3}, 1);
    const spica_matrix view = sparse_view(&three);
    double x = 1e-315;
    assert_ok(spica_solve_system(&view, NULL, 1, &x, &x));
    assert_at_most(fabs(x - 1e-315 / 3), DBL_TRUE_MIN);
    sparse_free(&three);
}

/* The grid's small diagonal makes the factor order again, in between. */
TEST(a_definite_matrix_gets_the_factor_of_a_new_object_whatever_came_before)
{
    struct sparse definite = model_problem("lap3d", 18), hard = model_problem("lap3d", 18);
    for (int32_t j = 0; j < hard.n; j++)
        hard.value[hard.start[j]] = 1e-9;
    const int32_t n = hard.n;
    uint64_t seed = 2;
    double *b = random_vector(&seed, 3 * (int64_t)n), *x = b + n, *y = x + n;
    spica_factor *fresh = factor_of(&definite, "runtime=inline");
    spica_factor *used = factor_of(&definite, "runtime=inline");
    for (int round = 0; round < 2; round++) {
        assert_ok(refactor(used, &hard));
        assert_statistic_is(used, "ordering", "matching");
        assert_ok(refactor(used, &definite));
        assert_ok(spica_solve_part(fresh, SPICA_BACKWARD, 1, b, n, x, n));
        assert_ok(spica_solve_part(used, SPICA_BACKWARD, 1, b, n, y, n));
        assert_memory_equal(x, y, n * sizeof *x);
        assert_ok(spica_factor_inverse_diagonal(used, y));
    }
    spica_factor_free(fresh);
    spica_factor_free(used);
    sparse_free(&definite);
    sparse_free(&hard);
    free(b);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(redundant_leaves_are_not_delayed),
        cmocka_unit_test(leaves_may_be_redundant_in_one_factorization_and_not_in_the_next),
        cmocka_unit_test(a_tiny_diagonal_is_ordered_as_a_zero_one_is),
        cmocka_unit_test(strict_pivoting_renews_its_bounds_rather_than_delay),
        cmocka_unit_test(a_front_of_many_delays_has_the_same_bits_whoever_shares_it),
        cmocka_unit_test(no_product_of_entries_of_l_underflows),
        cmocka_unit_test(small_rows_lose_no_entry_that_matters),
        cmocka_unit_test(a_solution_may_decay_to_nothing),
        cmocka_unit_test(a_definite_matrix_gets_the_factor_of_a_new_object_whatever_came_before),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
