/* Solves with singular and stiff matrices, their null spaces, and inverse iteration. */
#include "lib/matrix/vectors.h"
#include "lib/solve/status.h"
#include "tests/support/applications.h"

#include <pthread.h>

/* A factored matrix, a random u, b = A u, and room. */
struct system {
    struct known known;
    int32_t n, zeros;
    spica_factor *factor;
    double *u, *b, *x, *r;
};

static struct system system_of(struct known known, const char *settings)
{
    uint64_t seed = 9;
    const int64_t n = known.a.n;
    double *room = random_vector(&seed, 4 * n);
    sparse_multiply(&known.a, room, room + n);
    return (struct system){known, known.a.n, known.inertia[2], factor_of(&known.a, settings),
                           room,  room + n,  room + 2 * n,     room + 3 * n};
}

static void system_free(struct system *s)
{
    spica_factor_free(s->factor);
    sparse_free(&s->known.a);
    free(s->u);
}

static spica_status solve(const struct system *s)
{
    return spica_solve(s->factor, 1, s->b, s->n, s->x, s->n);
}

static double relative_residual(const struct system *s)
{
    sparse_multiply(&s->known.a, s->x, s->r);
    add_multiple(s->r, -1, s->b, s->n);
    return largest_magnitude(s->r, s->n) / largest_magnitude(s->b, s->n);
}

static double *null_space(const struct system *s)
{
    double *basis = test_memory((int64_t)s->n * s->zeros, sizeof *basis);
    assert_ok(spica_factor_null_space(s->factor, s->zeros, basis, s->n));
    return basis;
}

enum { KINDS = 10 };

static struct known singular_kind(int kind)
{
    switch (kind) {
    case 0:
        return neumann_grids(1, 40, 41, 3);
    case 1:
        return neumann_grids(60, 5, 6, 1);
    case 2:
        return floating_truss(150);
    case 3:
        return pose_graph(500);
    case 4:
        return bundle_adjustment(8, 80);
    case 5:
        return enclosed_flow(12, 1e-3);
    case 6:
        return transport(12, 15, 10);
    case 9:
        return leaves_on_hubs(6, 5, 150, 2);
    default:
        return chain(kind == 7 ? 30 : 2000, 4);
    }
}

TEST(a_balanced_load_gets_a_modest_x_and_any_other_is_inconsistent)
{
    for (int kind = 0; kind < KINDS; kind++) {
        struct system s = system_of(singular_kind(kind), "");
        assert_status(solve(&s), SPICA_WARNING_SINGULAR);
        assert_at_most(largest_magnitude(s.x, s.n), 20);
        assert_at_most(relative_residual(&s), 1e-13);
        assert_at_most(statistic(s.factor, "relative_residual"), 1e-13);
        double *basis = null_space(&s);
        add_multiple(s.b, 1e-5 * sqrt(dot(s.b, s.b, s.n)), basis, s.n);
        assert_status(solve(&s), SPICA_ERROR_INCONSISTENT);
        free(basis);
        system_free(&s);
    }
}

/* The rounding errors of b's large rows are then far above its small rows. */
TEST(a_balanced_load_is_solved_where_parts_of_the_model_have_other_units)
{
    for (int kind = 0; kind < KINDS; kind++) {
        for (int32_t part = 1; part <= 3; part++) {
            struct known known = singular_kind(kind);
            double *units = test_memory(known.a.n, sizeof *units);
            for (int32_t i = 0; i < known.a.n; i++)
                units[i] = i < known.a.n / 4 * part ? 1e-7 : 1e7;
            scale_symmetrically(&known.a, units);
            struct system s = system_of(known, "");
            assert_status(solve(&s), SPICA_WARNING_SINGULAR);
            assert_at_most(relative_residual(&s), 1e-12);
            free(units);
            system_free(&s);
        }
    }
}

/* The variables and the multipliers then have units that are as far apart as H is from 1. */
TEST(a_huge_or_tiny_hessian_spoils_neither_x_nor_the_null_space)
{
    for (int k = 0; k < 16; k++) {
        const double curvature = pow(10, k < 8 ? -8 - 2 * k : 2 * k - 6);
        const int32_t variables = 150 + 7 * k;
        struct system s = system_of(weakly_curved(variables, 160, 40, curvature, true), "");
        for (int32_t i = 0; i < s.n; i++)
            s.u[i] *= i < variables ? 1 / sqrt(curvature) : sqrt(curvature);
        sparse_multiply(&s.known.a, s.u, s.b);
        assert_status(solve(&s), SPICA_WARNING_SINGULAR);
        assert_at_most(relative_residual(&s), 1e-11);
        const double size = largest_magnitude(s.known.a.value, s.known.a.start[s.n]);
        double *basis = null_space(&s);
        for (int64_t j = 0; j < s.zeros; j++) {
            sparse_multiply(&s.known.a, basis + j * s.n, s.r);
            assert_at_most(largest_magnitude(s.r, s.n), 1e-11 * size);
        }
        free(basis);
        system_free(&s);
    }
}

/* In scaled units the constraints' rows of b are then far below the residuals of the others. */
TEST(rounding_errors_in_other_rows_are_no_imbalance)
{
    for (int k = 0; k < 100; k++) {
        struct system s =
            system_of(redundant_constraints(44 + k % 9, 100, 60, pow(10, -20 - k % 8), 1), "");
        assert_status(solve(&s), SPICA_WARNING_SINGULAR);
        system_free(&s);
    }
}

TEST(a_chain_is_cured_by_the_choice_of_zero_pivots_alone)
{
    struct system s = system_of(chain(400, 4), "threshold=0.5 scaling=equilibrate check=off "
                                               "ordering=natural");
    assert_status(solve(&s), SPICA_WARNING_SINGULAR);
    assert_at_most(largest_magnitude(s.x, s.n), 20);
    assert_at_most(relative_residual(&s), 1e-13);
    system_free(&s);
}

TEST(the_null_space_is_orthonormal_and_the_least_solution_is_orthogonal_to_it)
{
    for (int kind = 0; kind < KINDS; kind++) {
        struct system s = system_of(singular_kind(kind), "least_norm=on");
        const double size = largest_magnitude(s.known.a.value, s.known.a.start[s.n]);
        double *basis = null_space(&s);
        assert_status(solve(&s), SPICA_WARNING_SINGULAR);
        assert_at_most(relative_residual(&s), 1e-13);
        for (int64_t j = 0; j < s.zeros; j++) {
            const double *y = basis + j * s.n;
            sparse_multiply(&s.known.a, y, s.r);
            assert_at_most(largest_magnitude(s.r, s.n), 1e-14 * size);
            assert_at_most(fabs(dot(y, s.x, s.n)), 1e-11);
            for (int64_t k = 0; k <= j; k++)
                assert_at_most(fabs(dot(y, basis + k * s.n, s.n) - (j == k)), 1e-13);
        }
        assert_status(spica_factor_null_space(s.factor, s.zeros - 1, basis, s.n),
                      SPICA_ERROR_ARGUMENT);
        assert_status(spica_factor_null_space(s.factor, s.zeros, basis, s.n - 1),
                      SPICA_ERROR_ARGUMENT);
        free(basis);
        system_free(&s);
    }
}

/* Each part's mean is its component in the null space. */
TEST(thousands_of_zeros_have_a_least_solution_and_no_imbalance_hides_among_them)
{
    enum { PARTS = 3000, SIZE = 6 };
    struct system s = system_of(neumann_grids(PARTS, 2, 3, 1), "least_norm=on");
    assert_status(solve(&s), SPICA_WARNING_SINGULAR);
    for (int32_t i = 0; i < s.n; i++) {
        double mean = 0;
        for (int32_t k = 0; k < SIZE; k++)
            mean += s.u[i / SIZE * SIZE + k] / SIZE;
        assert_at_most(fabs(s.x[i] - (s.u[i] - mean)), 1e-12);
    }
    assert_ok(spica_factor_set_option(s.factor, "least_norm", "off"));
    s.b[s.n / 2] += 1e-6;
    assert_status(solve(&s), SPICA_ERROR_INCONSISTENT);
    system_free(&s);
}

TEST(a_penalty_row_does_not_hide_an_inconsistent_part)
{
    struct sparse a =
        sparse_of((double[]){1e30, -1, 0, 0, -1, 1, 0, 0, 0, 0, 1, -1, 0, 0, -1, 1}, 4);
    spica_factor *factor = factor_of(&a, "");
    for (int held_at = 0; held_at < 2; held_at++) {
        double b[] = {held_at * 1e30, 1, 0, 1}, x[4];
        assert_status(spica_solve(factor, 1, b, 4, x, 4), SPICA_ERROR_INCONSISTENT);
        b[2] = -1;
        assert_status(spica_solve(factor, 1, b, 4, x, 4), SPICA_WARNING_SINGULAR);
        assert_at_most(fabs(x[1] - held_at - 1) + fabs(x[3] - x[2] - 1), 1e-15);
    }
    spica_factor_free(factor);
    sparse_free(&a);
}

/* Static pivoting spoils the second row, which the normwise error does not see beside the first. */
TEST(each_row_is_judged_at_its_own_scale)
{
    struct sparse a = sparse_of((double[]){1e30, 0, 0, 1}, 2);
    const double b[] = {1e30, 1};
    double x[2];
    spica_factor *factor =
        factor_of(&a, "kind=indefinite pivoting=static scaling=none perturbation=1e-29 refine=0");
    assert_status(spica_solve(factor, 1, b, 2, x, 2), SPICA_ERROR_ACCURACY);
    assert_at_most(statistic(factor, "backward_error"), 1e-16);
    assert_true(statistic(factor, "componentwise_error") > 0.5);
    assert_ok(spica_factor_set_option(factor, "refine", "20"));
    assert_ok(spica_solve(factor, 1, b, 2, x, 2));
    assert_at_most(fabs(x[1] - 1), 1e-12);
    spica_factor_free(factor);
    sparse_free(&a);
}

/* With whole numbers in A and u, b is exact. A backward stable solve alone is wrong by about 1e-2.
 */
TEST(stiff_systems_get_an_accurate_x)
{
    struct known all[] = {stiff_ties(30, 100, 1e13), smoother(500, 1e13)};
    for (int k = 0; k < COUNT_OF(all); k++) {
        struct system s = system_of(all[k], "");
        for (int32_t i = 0; i < s.n; i++)
            s.u[i] = k == 0 ? 1 + i / 7 % 5 : 1;
        sparse_multiply(&s.known.a, s.u, s.b);
        assert_true(solve(&s) >= SPICA_OK);
        add_multiple(s.x, -1, s.u, s.n);
        assert_at_most(largest_magnitude(s.x, s.n), 1e-8);
        system_free(&s);
    }
}

TEST(a_residual_as_large_as_b_comes_with_a_warning)
{
    struct system s = system_of(stiff_ties(30, 100, 1e13), "");
    for (int32_t i = 0; i < s.n; i++)
        s.b[i] = 1 + s.u[i] / 2;
    assert_status(solve(&s), SPICA_WARNING_ILL_CONDITIONED);
    assert_true(statistic(s.factor, "relative_residual") > 0.1);
    assert_at_most(statistic(s.factor, "componentwise_error"), 1e-15);
    system_free(&s);
}

TEST(a_singular_system_is_not_called_solved_if_its_residual_is_notable)
{
    struct sparse a = sparse_of((double[]){1, -1, -1, 1}, 2);
    spica_factor *factor = factor_of(&a, "");
    assert_status(judge_solution(factor, &(struct solve_report){.relative_residual = 1e-12}),
                  SPICA_WARNING_SINGULAR);
    assert_message_has("one of many solutions");
    assert_status(judge_solution(factor, &(struct solve_report){.relative_residual = 0.03}),
                  SPICA_WARNING_SINGULAR);
    assert_message_has("residual of 3.0e-02 times b: rounding errors hide whether");
    spica_factor_free(factor);
    sparse_free(&a);
}

TEST(inverse_iteration_finds_a_null_vector_in_one_step)
{
    for (int kind = 0; kind < KINDS; kind++) {
        struct system s = system_of(singular_kind(kind), "");
        const double size = largest_magnitude(s.known.a.value, s.known.a.start[s.n]);
        assert_ok(spica_apply_inverse(s.factor, 1, s.u, s.n, s.x, s.n));
        assert_true(normalize(s.x, s.n) > 0);
        sparse_multiply(&s.known.a, s.x, s.r);
        assert_at_most(largest_magnitude(s.r, s.n), 1e-10 * size);
        assert_ok(spica_apply_inverse(s.factor, 1, s.b, s.n, s.x, s.n));
        assert_at_most(relative_residual(&s), 1e-11);
        system_free(&s);
    }
}

static void *ask_and_solve(void *context)
{
    struct system *s = context;
    double is_sure = 0;
    spica_factor_statistic(s->factor, "inertia_sure", &is_sure);
    return is_sure == 1 && solve(s) == SPICA_WARNING_SINGULAR ? s : NULL;
}

TEST(threads_may_be_the_first_to_need_the_null_space_at_once)
{
    struct system s = system_of(neumann_grids(3, 20, 20, 0), ""), other = s;
    other.x = s.r;
    for (int round = 0; round < 20; round++) {
        pthread_t thread;
        void *result;
        assert_status(refactor(s.factor, &s.known.a), SPICA_WARNING_SINGULAR);
        assert_int_equal(pthread_create(&thread, NULL, ask_and_solve, &other), 0);
        const bool solved = ask_and_solve(&s) != NULL;
        pthread_join(thread, &result);
        assert_true(solved && result);
        assert_memory_equal(s.x, other.x, s.n * sizeof *s.x);
    }
    system_free(&s);
}

static spica_status use_everything(const struct system *s, double *basis)
{
    double is_sure;
    spica_status status = refactor(s->factor, &s->known.a);
    if (status >= 0)
        status = spica_factor_statistic(s->factor, "inertia_sure", &is_sure);
    if (status >= 0)
        status = spica_factor_null_space(s->factor, s->zeros, basis, s->n);
    if (status >= 0)
        status = spica_apply_inverse(s->factor, 1, s->u, s->n, s->x, s->n);
    if (status >= 0)
        status = spica_solve(s->factor, 1, s->u, s->n, s->x, s->n);
    return status;
}

TEST(a_failed_allocation_is_an_error_and_leaves_the_factor_usable)
{
    struct known all[] = {floating_truss(60), neumann_grids(40, 3, 3, 1), chain(40, 4),
                          leaves_on_hubs(2, 2, 70, 1), redundant_constraints(14, 16, 6, 1e-30, 0)};
    for (int k = 0; k < COUNT_OF(all); k++) {
        struct system s = system_of(all[k], "runtime=inline least_norm=on");
        double *basis = null_space(&s);
        int64_t failures = 0;
        for (bool failed = true; failed; failures += failed) {
            fail_allocation(failures);
            const spica_status status = use_everything(&s, basis);
            failed = allocation_failed();
            assert_status(status, failed ? SPICA_ERROR_MEMORY : SPICA_ERROR_INCONSISTENT);
        }
        assert_true(failures > 10);
        assert_inertia(s.factor, s.known.inertia, "");
        free(basis);
        system_free(&s);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_balanced_load_gets_a_modest_x_and_any_other_is_inconsistent),
        cmocka_unit_test(a_balanced_load_is_solved_where_parts_of_the_model_have_other_units),
        cmocka_unit_test(a_huge_or_tiny_hessian_spoils_neither_x_nor_the_null_space),
        cmocka_unit_test(rounding_errors_in_other_rows_are_no_imbalance),
        cmocka_unit_test(a_chain_is_cured_by_the_choice_of_zero_pivots_alone),
        cmocka_unit_test(the_null_space_is_orthonormal_and_the_least_solution_is_orthogonal_to_it),
        cmocka_unit_test(
            thousands_of_zeros_have_a_least_solution_and_no_imbalance_hides_among_them),
        cmocka_unit_test(a_penalty_row_does_not_hide_an_inconsistent_part),
        cmocka_unit_test(each_row_is_judged_at_its_own_scale),
        cmocka_unit_test(stiff_systems_get_an_accurate_x),
        cmocka_unit_test(a_residual_as_large_as_b_comes_with_a_warning),
        cmocka_unit_test(a_singular_system_is_not_called_solved_if_its_residual_is_notable),
        cmocka_unit_test(inverse_iteration_finds_a_null_vector_in_one_step),
        cmocka_unit_test(threads_may_be_the_first_to_need_the_null_space_at_once),
        cmocka_unit_test(a_failed_allocation_is_an_error_and_leaves_the_factor_usable),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
