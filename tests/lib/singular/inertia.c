/* The inertia of singular and stiff matrices, and what is said when it cannot be told. */
#include "tests/support/applications.h"

static spica_status status_for(const struct known *known)
{
    return known->inertia[2] > 0 ? SPICA_WARNING_SINGULAR : SPICA_OK;
}

/* Twice, since a factor learns from its first matrix. */
static void check(const struct known *known, const char *settings)
{
    char label[200];
    snprintf(label, sizeof label, "%s, for %s", settings, known->name);
    spica_factor *factor = empty_factor_of(&known->a, settings);
    for (int round = 0; round < 2; round++) {
        const spica_status status = refactor(factor, &known->a);
        assert_inertia(factor, known->inertia, label);
        if (status != status_for(known) || statistic(factor, "inertia_sure") != 1)
            STOP_TEST("with %s: %s", label, spica_message());
        assert_statistic_is(factor, "inertia_doubt", "none");
    }
    spica_factor_free(factor);
}

static void check_everywhere(struct known known)
{
    static const char *const plans[] = {"",
                                        "ordering=amd runtime=starpu workers=3 tile=24 prune=30",
                                        "ordering=scotch kind=indefinite verify=always",
                                        "ordering=natural pivoting=tpp",
                                        "ordering=levels reproducible=extended",
                                        "ordering=matching"};
    uint64_t seed = 5;
    for (int p = 0; p < COUNT_OF(plans); p++)
        check(&known, plans[p]);
    double *units = random_vector(&seed, known.a.n);
    for (int32_t i = 0; i < known.a.n; i++)
        units[i] = 1e20 * pow(10, 6 * units[i]);
    scale_symmetrically(&known.a, units);
    check(&known, "");
    free(units);
    sparse_free(&known.a);
}

TEST(neumann_problems)
{
    check_everywhere(neumann_grids(1, 30, 31, 0));
    check_everywhere(neumann_grids(1, 3000, 1, 1));
    check_everywhere(neumann_grids(3, 20, 20, 12));
    check_everywhere(neumann_grids(50, 9, 8, 4));
}

TEST(a_large_neumann_problem_that_cholesky_runs_through)
{
    int ran_through = 0;
    for (int32_t side = 150; side < 158; side++) {
        struct known known = neumann_grids(1, side, side + 10, side % 2);
        spica_factor *factor = empty_factor_of(&known.a, "ordering=amd kind=spd verify=off");
        ran_through += refactor(factor, &known.a) == SPICA_OK;
        assert_ok(spica_factor_set_option(factor, "verify", "auto"));
        assert_status(refactor(factor, &known.a), SPICA_ERROR_NOT_DEFINITE);
        int64_t column;
        assert_ok(spica_factor_failed_column(factor, &column));
        assert_in_range(column, 0, known.a.n - 1);
        check(&known, "ordering=amd");
        spica_factor_free(factor);
        sparse_free(&known.a);
    }
    assert_true(ran_through > 0);
}

TEST(structures_and_estimation_problems_with_no_anchor)
{
    check_everywhere(floating_truss(3));
    check_everywhere(floating_truss(200));
    check_everywhere(pose_graph(600));
    check_everywhere(bundle_adjustment(8, 80));
}

/* In these units, rounding hides a rigid motion among the nonzero pivots, and makes the vectors of
 * the five zero pivots lean towards it. */
TEST(a_null_vector_that_the_others_lean_towards_is_found)
{
    static const uint64_t seeds[] = {112, 500, 943, 1208, 1323};
    for (int k = 0; k < COUNT_OF(seeds); k++) {
        uint64_t seed = seeds[k];
        struct known known = floating_truss(4 + (int32_t)(seed % 40));
        double *units = random_vector(&seed, known.a.n);
        for (int32_t i = 0; i < known.a.n; i++)
            units[i] = pow(10, units[i]);
        scale_symmetrically(&known.a, units);
        check(&known, "ordering=natural workers=1");
        check(&known, "ordering=amd workers=1");
        free(units);
        sparse_free(&known.a);
    }
}

TEST(penalties_stay_definite)
{
    check_everywhere(stiff_ties(30, 100, 1e13));
    check_everywhere(stiff_ties(2, 1, 1.234567e13));
    check_everywhere(smoother(500, 1e13));
}

TEST(saddle_points)
{
    check_everywhere(enclosed_flow(12, 1));
    check_everywhere(enclosed_flow(12, 1e-7));
    check_everywhere(transport(12, 15, 20));
    check_everywhere(leaves_on_hubs(10, 6, 300, 3));
    check_everywhere(chain(30, 4));
    check_everywhere(chain(700, -2.5));
}

/* A matching gives each constraint a variable, even a redundant one. Its scaling can then leave H
 * far below the rounding errors of the constraints. */
TEST(redundant_constraints_do_not_hide_a_small_hessian)
{
    check_everywhere(redundant_constraints(330, 400, 100, 1, 0));
    check_everywhere(redundant_constraints(330, 400, 100, 1e-20, 0));
    check_everywhere(redundant_constraints(400, 399, 99, 1e-60, 0));
    check_everywhere(redundant_constraints(330, 400, 100, 1, 60));
    check_everywhere(weakly_curved(130, 160, 60, 1e-20, false));
    check_everywhere(weakly_curved(130, 160, 60, 1e-20, true));
    check_everywhere(weakly_curved(130, 160, 60, 1e22, true));
}

TEST(zeros_that_a_chosen_scaling_may_have_caused_are_unsure)
{
    struct known known = redundant_constraints(330, 400, 100, 1e-40, 0);
    spica_factor *factor = factor_of(&known.a, "scaling=equilibrate");
    assert_statistic_is(factor, "inertia_sure", "0");
    spica_factor_free(factor);
    sparse_free(&known.a);
}

/* The adjacency matrix of a k by k grid has k zero eigenvalues, whose vectors a plain solve leaves
 * with large residuals. The block [1 1-gap; 1-gap 1] beside it adds the
 * eigenvalues `gap` and 2 - `gap`. */
static struct known grid_of_many_zeros(int32_t k, double gap)
{
    struct sparse grid = model_problem("lap2d", k);
    const int32_t n = grid.n, half = (n - k) / 2;
    struct known known = {.name = "many zeros",
                          .inertia = {half + 1 + (gap > 0), half, k + (gap == 0)}};
    assert_ok(sparse_create(n + 2, grid.start[n] + 3, &known.a));
    for (int32_t j = 0; j < n + 2; j++) {
        known.a.start[j + 1] = known.a.start[j];
        sparse_put(&known.a, j, j, j >= n);
        for (int64_t e = j < n ? grid.start[j] + 1 : 0; j < n && e < grid.start[j + 1]; e++)
            sparse_put(&known.a, grid.row[e], j, 1.1);
        if (j == n)
            sparse_put(&known.a, n + 1, n, 1 - gap);
    }
    sparse_free(&grid);
    return known;
}

TEST(a_tiny_eigenvalue_does_not_hide_among_many_zeros)
{
    for (int k = 0; k < 2; k++) {
        struct known known = grid_of_many_zeros(90, k * 1e-13);
        check(&known, "");
        sparse_free(&known.a);
    }
}

/* The least eigenvalue of [1 1; 1 1 + t] is t / 2, and rounding can change it by 2 eps. */
static struct sparse nearly_singular(double t)
{
    const double third = 1.0 / 3;
    return sparse_of((double[]){4 * third, 4 * third, 4 * third, 4 * third * (1 + t)}, 2);
}

TEST(an_eigenvalue_at_the_edge_of_rounding_is_unsure_and_says_why)
{
    struct sparse a = nearly_singular(8 * 0x1p-52);
    double x[2] = {1, 1};
    spica_factor *factor = empty_factor_of(&a, "");
    assert_status(refactor(factor, &a), SPICA_WARNING_ILL_CONDITIONED);
    assert_message_has("rounding errors of A's entries");
    assert_statistic_is(factor, "inertia_sure", "0");
    assert_status(spica_solve(factor, 1, x, 2, x, 2), SPICA_WARNING_ILL_CONDITIONED);
    spica_factor_free(factor);
    sparse_free(&a);
}

/* Its pivots are all 1, and its least eigenvalue is about 4^-n. */
static struct sparse bidiagonal_square(int32_t n)
{
    double *dense = test_memory((int64_t)n * n, sizeof *dense);
    for (int64_t j = 0; j < n; j++) {
        dense[j * n + j] = j > 0 ? 5 : 1;
        if (j + 1 < n)
            dense[j * n + j + 1] = dense[(j + 1) * n + j] = 2;
    }
    const struct sparse a = sparse_of(dense, n);
    free(dense);
    return a;
}

TEST(an_inertia_is_not_sure_just_because_no_pivot_is_small)
{
    struct sparse a = bidiagonal_square(40);
    spica_factor *factor = factor_of(&a, "ordering=natural");
    assert_statistic_is(factor, "zero", "0");
    assert_statistic_is(factor, "inertia_sure", "0");
    assert_ok(spica_factor_set_option(factor, "verify", "always"));
    assert_status(refactor(factor, &a), SPICA_WARNING_SINGULAR);
    assert_inertia(factor, (int[]){39, 0, 1}, "verify=always");
    assert_statistic_is(factor, "inertia_sure", "1");
    spica_factor_free(factor);
    sparse_free(&a);
}

TEST(a_given_tolerance_decides_but_is_not_taken_for_proof)
{
    struct sparse a = nearly_singular(1e-9);
    spica_factor *factor = factor_of(&a, "zero_tolerance=1e-8");
    assert_inertia(factor, (int[]){1, 0, 1}, "1e-8");
    assert_statistic_is(factor, "inertia_sure", "0");
    assert_ok(spica_factor_set_option(factor, "zero_tolerance", "auto"));
    assert_ok(refactor(factor, &a));
    assert_statistic_is(factor, "inertia_sure", "1");
    spica_factor_free(factor);
    sparse_free(&a);

    struct known known = neumann_grids(1, 20, 20, 1);
    factor = empty_factor_of(&known.a, "zero_tolerance=1e-25");
    assert_status(refactor(factor, &known.a), SPICA_WARNING_ILL_CONDITIONED);
    assert_message_has("no zero pivot stands for");
    assert_statistic_is(factor, "zero", "0");
    spica_factor_free(factor);
    sparse_free(&known.a);
}

TEST(without_verifying_nothing_is_sure)
{
    struct sparse a = model_problem("lap2d", 5);
    spica_factor *factor = empty_factor_of(&a, "verify=off");
    assert_ok(refactor(factor, &a));
    assert_statistic_is(factor, "inertia_doubt", "the option verify is off");
    spica_factor_free(factor);
    sparse_free(&a);
}

TEST(the_reproducible_modes_keep_one_result)
{
    struct known all[] = {floating_truss(200), pose_graph(600), chain(300, 4),
                          neumann_grids(50, 9, 8, 4), stiff_ties(30, 100, 1e13)};
    for (int k = 0; k < COUNT_OF(all); k++) {
        const struct digests one =
            digests_of(&all[k].a, "reproducible=ordered tile=24 prune=40 runtime=inline");
        const struct digests other =
            digests_of(&all[k].a, "reproducible=ordered tile=24 prune=40 runtime=starpu workers=3 "
                                  "scheduler=random kernels=portable");
        assert_true(same_digests(&one, &other));
        sparse_free(&all[k].a);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(neumann_problems),
        cmocka_unit_test(a_large_neumann_problem_that_cholesky_runs_through),
        cmocka_unit_test(structures_and_estimation_problems_with_no_anchor),
        cmocka_unit_test(a_null_vector_that_the_others_lean_towards_is_found),
        cmocka_unit_test(penalties_stay_definite),
        cmocka_unit_test(saddle_points),
        cmocka_unit_test(redundant_constraints_do_not_hide_a_small_hessian),
        cmocka_unit_test(zeros_that_a_chosen_scaling_may_have_caused_are_unsure),
        cmocka_unit_test(a_tiny_eigenvalue_does_not_hide_among_many_zeros),
        cmocka_unit_test(an_eigenvalue_at_the_edge_of_rounding_is_unsure_and_says_why),
        cmocka_unit_test(an_inertia_is_not_sure_just_because_no_pivot_is_small),
        cmocka_unit_test(a_given_tolerance_decides_but_is_not_taken_for_proof),
        cmocka_unit_test(without_verifying_nothing_is_sure),
        cmocka_unit_test(the_reproducible_modes_keep_one_result),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
