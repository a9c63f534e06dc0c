/* Null pointers, bad sizes, and results that a double cannot hold. */
#include "config.h"
#include "spica/cuda.h"
#include "spica/starpu.h"
#include "tests/support/problems.h"

#define assert_refused(call) assert_status(call, SPICA_ERROR_ARGUMENT)

static double x[9];
static int32_t list[9];
static int64_t offsets[10];
static char text[SPICA_TEXT_SIZE];

TEST(options_and_analyses_may_not_be_null)
{
    spica_analysis *analysis;
    spica_factor *factor;
    assert_refused(spica_options_create(NULL));
    assert_refused(spica_options_set(NULL, "tile", "8"));
    assert_refused(spica_options_set_order(NULL, 9, list));
    assert_refused(spica_options_set_schur(NULL, 1, list));
    assert_refused(spica_options_set_progress(NULL, NULL, NULL));
    assert_refused(spica_options_set_starpu_context(NULL, 0));
    assert_refused(spica_options_set_starpu_policy(NULL, NULL));
    assert_refused(spica_analyse(NULL, NULL, &analysis));
    assert_refused(spica_analyse(&(spica_matrix){0}, NULL, NULL));
    assert_refused(spica_factor_create(NULL, NULL, &factor));
    assert_refused(spica_factor_create(NULL, NULL, NULL));
    assert_refused(spica_analysis_statistic(NULL, "n", x));
    assert_refused(spica_analysis_statistic_text(NULL, "n", text, sizeof text));
}

TEST(a_factor_may_not_be_null)
{
    assert_refused(spica_factor_set_option(NULL, "refine", "1"));
    assert_refused(spica_factor_set_number(NULL, "refine", 1));
    assert_refused(spica_factor_get_option(NULL, "refine", text, sizeof text));
    assert_refused(spica_factor_set_progress(NULL, NULL, NULL));
    assert_refused(spica_factor_set_scaling(NULL, x));
    assert_refused(spica_factor_set_starpu_context(NULL, 0));
    assert_refused(spica_factor_set_starpu_policy(NULL, NULL));
    assert_refused(spica_factorize(NULL, &(spica_matrix){0}));
    assert_refused(spica_factor_failed_column(NULL, offsets));
    assert_refused(spica_factor_determinant(NULL, NULL, NULL));
    assert_refused(spica_factor_order(NULL, list));
    assert_refused(spica_factor_pivots(NULL, x, x));
    assert_refused(spica_factor_scaling(NULL, x));
    assert_refused(spica_solve(NULL, 1, x, 9, x, 9));
    assert_refused(spica_solve_part(NULL, SPICA_FORWARD, 1, x, 9, x, 9));
    assert_refused(spica_factor_condition(NULL, x));
    assert_refused(spica_factor_inverse_diagonal(NULL, x));
    assert_refused(spica_factor_export(NULL, SPICA_PIECE_L, offsets, NULL, NULL));
    assert_refused(spica_schur_complement(NULL, x, 1));
    assert_refused(spica_schur_condense(NULL, 1, x, 9, x, 1));
    assert_refused(spica_schur_expand(NULL, 1, x, 9, x, 1, x, 9));
    assert_refused(spica_factor_statistic(NULL, "n", x));
    assert_refused(spica_factor_statistic_text(NULL, "n", text, sizeof text));
    assert_null(spica_factor_task(NULL, 0));
}

TEST(results_need_a_place_and_a_name)
{
    struct sparse a = model_problem("lap2d", 3), other = model_problem("lap2d", 2);
    const spica_matrix smaller = sparse_view(&other);
    spica_factor *factor = factor_of(&a, "");
    assert_refused(spica_factor_failed_column(factor, NULL));
    assert_refused(spica_factor_order(factor, NULL));
    assert_refused(spica_factor_pivots(factor, x, NULL));
    assert_refused(spica_factor_condition(factor, NULL));
    assert_refused(spica_factor_inverse_entries(factor, NULL, x));
    assert_status(spica_factor_inverse_entries(factor, &smaller, x), SPICA_ERROR_PATTERN);
    assert_refused(spica_factor_export(factor, SPICA_PIECE_L, NULL, NULL, NULL));
    assert_refused(spica_solve_part(factor, (spica_part)3, 1, x, 9, x, 9));
    assert_refused(spica_factor_statistic(factor, NULL, x));
    assert_refused(spica_factor_statistic(factor, "n", NULL));
    assert_refused(spica_factor_statistic(factor, "absent", x));
    assert_message_has("absent");
    assert_refused(spica_digest(-1, x, text, sizeof text));
    assert_refused(spica_digest(1, NULL, text, sizeof text));
    assert_at_most(solve_error(factor, &a), 1e-15);
    spica_factor_free(factor);
    sparse_free(&a);
    sparse_free(&other);
}

TEST(every_status_has_a_name_of_its_own)
{
    for (int s = SPICA_ERROR_INCONSISTENT; s <= SPICA_WARNING_ILL_CONDITIONED; s++)
        for (int t = s + 1; t <= SPICA_WARNING_ILL_CONDITIONED + 1; t++)
            assert_string_not_equal(spica_status_name(s), spica_status_name(t));
}

TEST(an_inverse_may_overflow)
{
    struct sparse a = sparse_of((double[]){1e-320}, 1);
    spica_factor *factor = factor_of(&a, "kind=spd");
    assert_status(spica_factor_inverse_diagonal(factor, x), SPICA_ERROR_OVERFLOW);
    spica_factor_free(factor);
    sparse_free(&a);
}

TEST(a_schur_complement_and_its_right_hand_side_may_overflow)
{
    struct sparse a = sparse_of((double[]){1, 1e200, 1e200, 1}, 2);
    const spica_matrix view = sparse_view(&a);
    spica_options *options = options_of("");
    spica_analysis *analysis;
    spica_factor *factor;
    assert_ok(spica_options_set_schur(options, 1, (int32_t[]){1}));
    assert_ok(spica_analyse(&view, options, &analysis));
    assert_ok(spica_factor_create(analysis, NULL, &factor));
    assert_ok(refactor(factor, &a));
    assert_status(spica_schur_complement(factor, x, 1), SPICA_ERROR_OVERFLOW);
    assert_status(spica_schur_condense(factor, 1, (double[]){1e200, 0}, 2, x, 1),
                  SPICA_ERROR_OVERFLOW);
    spica_factor_free(factor);
    spica_analysis_free(analysis);
    spica_options_free(options);
    sparse_free(&a);
}

TEST(a_build_without_cuda_refuses_device_pointers)
{
    if (SPICA_HAVE_CUDA)
        SKIP_TEST("this build has CUDA");
    struct sparse a = model_problem("lap2d", 3);
    const spica_matrix view = sparse_view(&a);
    spica_factor *factor = factor_of(&a, "");
    assert_status(spica_cuda_solve(factor, 1, x, 9, x, 9, NULL), SPICA_ERROR_RESOURCE);
    assert_message_has("has no CUDA");
    assert_status(spica_cuda_factorize(factor, &view, NULL), SPICA_ERROR_RESOURCE);
    assert_message_has("has no CUDA");
    spica_factor_free(factor);
    sparse_free(&a);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(options_and_analyses_may_not_be_null),
        cmocka_unit_test(a_factor_may_not_be_null),
        cmocka_unit_test(results_need_a_place_and_a_name),
        cmocka_unit_test(every_status_has_a_name_of_its_own),
        cmocka_unit_test(a_build_without_cuda_refuses_device_pointers),
        cmocka_unit_test(an_inverse_may_overflow),
        cmocka_unit_test(a_schur_complement_and_its_right_hand_side_may_overflow),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
