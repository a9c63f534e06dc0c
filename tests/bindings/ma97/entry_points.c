/* The seven entry points, called in the ways that Ipopt calls them. */
#include "bindings/ma97/ma97.h"
#include "capture.h"
#include "tests/support/test.h"

#include <math.h>
#include <stdlib.h>

enum { N = 3, ENTRIES = 6 };

/* Dense lower triangles, counted from 1. */
static const int PTR[] = {1, 4, 6, 7}, ROW[] = {1, 2, 3, 2, 3, 3};
static const double SADDLE[] = {4e6, 0, 1e3, 2, 1, 0};      /* one negative eigenvalue */
static const double NEGATED[] = {-4e6, 0, -1e3, -2, -1, 0}; /* two */
static const double SINGULAR[] = {1, 1, 0, 1, 0, -1};       /* one, and a zero */
static const double SMALL_PIVOTS[] = {1e-3, 1, 1, 1e-3, 1, 1e-3};

struct solver {
    struct ma97_control control;
    struct ma97_info info;
    void *akeep, *fkeep;
};

static struct solver as_ipopt(void)
{
    struct solver s = {0};
    memset(&s.control, 0xAB, sizeof s.control);
    ma97_default_control_d(&s.control);
    s.control.f_arrays = 1;
    s.control.action = 0;
    s.control.u = 1e-8;
    return s;
}

static struct ma97_info *garbled_info(struct solver *s)
{
    return memset(&s->info, 0xAB, sizeof s->info);
}

static int analyse(struct solver *s, const double *values)
{
    ma97_analyse_d(0, N, PTR, ROW, values, &s->akeep, &s->control, garbled_info(s), NULL);
    return s->info.flag;
}

static int factor(struct solver *s, const double *values, double *scale)
{
    ma97_factor_d(MA97_REAL_INDEFINITE, PTR, ROW, values, &s->akeep, &s->fkeep, &s->control,
                  garbled_info(s), scale);
    return s->info.flag;
}

static int solve(struct solver *s, double *x)
{
    ma97_solve_d(0, 1, x, N, &s->akeep, &s->fkeep, &s->control, garbled_info(s));
    return s->info.flag;
}

static void finalise(struct solver *s)
{
    ma97_finalise_d(&s->akeep, &s->fkeep);
    assert_null(s->akeep);
    assert_null(s->fkeep);
}

/* b = A (1, 2, 3). */
static void right_side(const double *a, double *b)
{
    b[0] = a[0] + 2 * a[1] + 3 * a[2];
    b[1] = a[1] + 2 * a[3] + 3 * a[4];
    b[2] = a[2] + 2 * a[4] + 3 * a[5];
}

static void assert_solution(const double *x)
{
    for (int i = 0; i < N; i++)
        assert_at_most(fabs(x[i] - (i + 1)), 1e-9);
}

static void assert_solves(struct solver *s, const double *values)
{
    double x[N];
    right_side(values, x);
    assert_int_equal(solve(s, x), MA97_OK);
    assert_solution(x);
}

#define assert_refused(s, call, text)                                                              \
    do {                                                                                           \
        capture_begin();                                                                           \
        (void)(call);                                                                              \
        assert_captured(text);                                                                     \
        assert_int_equal((s).info.flag, MA97_FAILED);                                              \
    } while (0)

TEST(info_is_written_whole_and_a_solve_repeats_the_inertia)
{
    struct solver s = as_ipopt();
    assert_int_equal(analyse(&s, NULL), MA97_OK);
    assert_int_equal(s.info.ordering, MA97_ORDER_AUTO);
    assert_int_equal(s.info.maxfront, 0);
    for (int negative = 1; negative <= 2; negative++) {
        const double *values = negative == 1 ? SADDLE : NEGATED;
        assert_int_equal(factor(&s, values, NULL), MA97_OK);
        assert_int_equal(s.info.num_neg, negative);
        assert_int_equal(s.info.num_delay, 0);
        assert_int_equal(s.info.num_factor, ENTRIES);
        assert_solves(&s, values);
        assert_int_equal(s.info.num_neg, negative);
        assert_int_equal(s.info.matrix_rank, N);
    }
    finalise(&s);
}

TEST(factor_solve_takes_several_right_sides_and_indices_from_zero)
{
    struct solver s = as_ipopt();
    s.control.f_arrays = 0;
    ma97_analyse_d(1, N, (int[]){0, 3, 5, 6}, (int[]){0, 1, 2, 1, 2, 2}, NULL, &s.akeep, &s.control,
                   &s.info, NULL);
    double x[2 * (N + 1)] = {0};
    right_side(SADDLE, x);
    right_side(SADDLE, x + N + 1);
    ma97_factor_solve_d(MA97_REAL_INDEFINITE, NULL, NULL, SADDLE, 2, x, N + 1, &s.akeep, &s.fkeep,
                        &s.control, garbled_info(&s), NULL);
    assert_int_equal(s.info.flag, MA97_OK);
    assert_int_equal(s.info.num_neg, 1);
    assert_solution(x);
    assert_solution(x + N + 1);
    finalise(&s);
}

TEST(a_singular_matrix_is_flag_seven)
{
    struct solver s = as_ipopt();
    analyse(&s, NULL);
    assert_int_equal(factor(&s, SINGULAR, NULL), -7);
    assert_int_equal(s.info.matrix_rank, N - 1);
    s.control.action = 1;
    assert_int_equal(factor(&s, SINGULAR, NULL), 7);
    double x[N];
    right_side(SINGULAR, x);
    assert_int_equal(solve(&s, x), 7);
    assert_at_most(fabs(x[0] + x[1] - 3) + fabs(x[2] - 3), 1e-14);
    assert_int_equal(factor(&s, SADDLE, NULL), MA97_OK);
    assert_solves(&s, SADDLE);
    finalise(&s);
}

TEST(u_changes_between_factorizations)
{
    struct solver s = as_ipopt();
    analyse(&s, NULL);
    const double u[] = {1e-8, 0.1, 0};
    for (int k = 0; k < 3; k++) {
        s.control.u = u[k];
        assert_int_equal(factor(&s, SMALL_PIVOTS, NULL), MA97_OK);
        assert_int_equal(s.info.num_two, u[k] > 1e-3);
        assert_solves(&s, SMALL_PIVOTS);
    }
    finalise(&s);
}

TEST(scale_is_output_if_a_scaling_is_asked_for)
{
    struct solver s = as_ipopt();
    analyse(&s, NULL);
    for (s.control.scaling = 1; s.control.scaling <= MA97_SCALE_MC30; s.control.scaling++) {
        double scale[N] = {NAN, NAN, NAN};
        assert_int_equal(factor(&s, SADDLE, scale), MA97_OK);
        assert_at_most(fabs(log2(scale[0] * SADDLE[0] * scale[0])), 3);
        assert_true(scale[1] > 0 && scale[2] > 0);
        assert_solves(&s, SADDLE);
    }
    finalise(&s);
}

TEST(scale_is_input_otherwise)
{
    struct solver s = as_ipopt();
    s.control.print_level = 1;
    analyse(&s, NULL);
    double scale[N] = {0.001, 1, 3};
    capture_begin();
    factor(&s, SADDLE, scale);
    assert_captured("scaling=given");
    assert_true(scale[0] == 0.001 && scale[1] == 1 && scale[2] == 3);
    assert_solves(&s, SADDLE);

    scale[0] = 1e12; /* so poor that it makes the other pivots look like zeros */
    capture_begin();
    factor(&s, SADDLE, scale);
    assert_captured("scaling=matching");
    assert_solves(&s, SADDLE);

    scale[1] = -1;
    assert_refused(s, factor(&s, SADDLE, scale), "scale factor 2");
    finalise(&s);
}

/* As for `ma97_order best`, twice from one stack frame. */
TEST(analyse_takes_an_uninitialised_handle)
{
    struct solver frame = as_ipopt(), first = as_ipopt();
    frame.control.ordering = MA97_ORDER_AMD;
    memset(&frame.akeep, 0xAB, sizeof frame.akeep);
    assert_int_equal(analyse(&frame, NULL), MA97_OK);
    assert_true(frame.info.num_flops > 0);
    first.akeep = frame.akeep;
    assert_int_equal(factor(&first, SADDLE, NULL), MA97_OK);

    frame.control.ordering = MA97_ORDER_METIS;
    assert_int_equal(analyse(&frame, NULL), MA97_OK);
    ma97_free_akeep_d(&frame.akeep);
    assert_null(frame.akeep);
    assert_solves(&first, SADDLE);
    finalise(&first);
}

/* The sanitized build would see the earlier handles leak. */
TEST(a_matched_ordering_analyses_again_in_one_handle)
{
    struct solver s = as_ipopt();
    s.control.ordering = MA97_ORDER_MATCHED_AMD;
    assert_refused(s, factor(&s, SADDLE, NULL), "before ma97_analyse");
    for (int k = 0; k < 4; k++) {
        const double *values = k % 2 ? SADDLE : NEGATED;
        assert_int_equal(analyse(&s, values), MA97_OK);
        assert_refused(s, solve(&s, (double[N]){0}), "needs a factorization");
        assert_int_equal(factor(&s, values, NULL), MA97_OK);
        assert_solves(&s, values);
    }
    finalise(&s);
    finalise(&s);
}

TEST(options_come_from_the_environment)
{
    struct solver s = as_ipopt();
    s.control.print_level = 1;
    setenv("SPICA_OPTIONS", " ordering=natural\tscaling=none ", 1);
    analyse(&s, NULL);
    capture_begin();
    factor(&s, SADDLE, NULL);
    assert_captured("ordering=natural scaling=none");
    static const char *const bad[][2] = {{"workers", "name=value"},
                                         {"workers=many", "many"},
                                         {"tile=64 colour=red", "colour"},
                                         {"threshold=0.1", "ma97_u"}};
    for (size_t k = 0; k < sizeof bad / sizeof *bad; k++) {
        setenv("SPICA_OPTIONS", bad[k][0], 1);
        assert_refused(s, analyse(&s, NULL), bad[k][1]);
        assert_null(s.akeep);
    }
    unsetenv("SPICA_OPTIONS");
    finalise(&s);
}

static void analyse_pattern(struct solver *s, int n, const int *ptr, const int *row)
{
    ma97_analyse_d(0, n, ptr, row, SADDLE, &s->akeep, &s->control, garbled_info(s), NULL);
}

TEST(bad_input_is_refused)
{
    struct solver s = as_ipopt();
    double x[N] = {0};
    assert_refused(s, analyse_pattern(&s, -1, PTR, ROW), "negative");
    assert_refused(s, analyse_pattern(&s, N, NULL, ROW), "null");
    assert_refused(s, analyse_pattern(&s, N, (int[]){0, 3, 5, 6}, ROW), "starts at 0");
    assert_refused(s, analyse_pattern(&s, N, (int[]){1, 4, 3, 7}, ROW), "decreases");
    assert_refused(s, analyse_pattern(&s, N, PTR, (int[]){1, 2, 9, 2, 3, 3}), "9");
    assert_refused(s, ma97_solve_d(0, 1, x, N, NULL, NULL, NULL, &s.info), "null");
    analyse(&s, NULL);
    assert_refused(s, factor(&s, NULL, NULL), "val is null");
    assert_refused(
        s, ma97_factor_d(3, PTR, ROW, SADDLE, &s.akeep, &s.fkeep, &s.control, &s.info, NULL),
        "matrix type");
    assert_int_equal(factor(&s, SADDLE, NULL), MA97_OK);
    assert_refused(s, ma97_solve_d(1, 1, x, N, &s.akeep, &s.fkeep, &s.control, &s.info), "job");
    assert_refused(s, ma97_solve_d(0, 1, x, 1, &s.akeep, &s.fkeep, &s.control, &s.info), "leading");
    assert_refused(s, factor(&s, (double[]){1, NAN, 0, 1, 0, 1}, NULL), "NaN");
    assert_refused(s, solve(&s, x), "needs a factorization");
    s.control.u = 2;
    assert_refused(s, factor(&s, SADDLE, NULL), "threshold");
    finalise(&s);
}

TEST(any_allocation_may_fail)
{
    int refused = 0;
    bool reached = true;
    for (int64_t k = 0; reached; k++) {
        struct solver s = as_ipopt();
        s.control.unit_error = -1;
        double x[N];
        right_side(SADDLE, x);
        fail_allocation(k);
        const bool ok = !analyse(&s, NULL) && !factor(&s, SADDLE, NULL) && !solve(&s, x);
        reached = allocation_failed();
        if (ok)
            assert_solution(x);
        else
            assert_true(reached && s.info.flag == MA97_FAILED);
        refused += !ok;
        finalise(&s);
    }
    assert_true(refused > 10);
}

int main(void)
{
    unsetenv("SPICA_OPTIONS");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(info_is_written_whole_and_a_solve_repeats_the_inertia),
        cmocka_unit_test(factor_solve_takes_several_right_sides_and_indices_from_zero),
        cmocka_unit_test(a_singular_matrix_is_flag_seven),
        cmocka_unit_test(u_changes_between_factorizations),
        cmocka_unit_test(scale_is_output_if_a_scaling_is_asked_for),
        cmocka_unit_test(scale_is_input_otherwise),
        cmocka_unit_test(analyse_takes_an_uninitialised_handle),
        cmocka_unit_test(a_matched_ordering_analyses_again_in_one_handle),
        cmocka_unit_test(options_come_from_the_environment),
        cmocka_unit_test(bad_input_is_refused),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
