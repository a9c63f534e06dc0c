/* Right-hand sides, the parts of a solve, and its errors. */
#include "tests/support/problems.h"

#include <lapacke.h>
#include <pthread.h>

static const char *const settings[] = {"", "runtime=starpu workers=2 tile=10 prune=25"};

TEST(a_block_in_place_matches_single_solves_and_keeps_its_padding)
{
    enum { COUNT = 37 };
    struct sparse a = model_problem("lap3d", 6);
    const int32_t ld = a.n + 3;
    for (int s = 0; s < COUNT_OF(settings); s++) {
        uint64_t seed = 1, same = 1;
        spica_factor *factor = factor_of(&a, settings[s]);
        double *block = random_vector(&seed, ld * COUNT);
        double *b = random_vector(&same, ld * COUNT);
        double *x = test_memory(a.n, sizeof *x);
        assert_ok(spica_solve(factor, COUNT, block, ld, block, ld));
        for (int c = 0; c < COUNT; c++) {
            assert_ok(spica_solve(factor, 1, b + c * ld, ld, x, a.n));
            assert_at_most(error_of(&a, b + c * ld, x), 1e-15);
            assert_memory_equal(x, block + c * ld, a.n * sizeof *x);
            assert_memory_equal(b + c * ld + a.n, block + c * ld + a.n, 3 * sizeof *x);
        }
        free(block);
        free(b);
        free(x);
        spica_factor_free(factor);
    }
    sparse_free(&a);
}

TEST(the_parts_are_those_of_the_dense_factor_in_the_reported_order)
{
    enum { N = 125 };
    static double l[N * N];
    struct sparse a = model_problem("lap3d", 5);
    double *dense = dense_of(&a);
    for (int s = 0; s < COUNT_OF(settings); s++) {
        uint64_t seed = 2;
        spica_factor *factor = factor_of(&a, settings[s]);
        double *b = random_vector(&seed, N);
        double y[N], expected[N];
        int32_t order[N];
        assert_ok(spica_factor_order(factor, order));
        for (int j = 0; j < N; j++) {
            expected[j] = b[order[j]];
            for (int i = 0; i < N; i++)
                l[j * N + i] = dense[order[j] * N + order[i]];
        }
        assert_int_equal(LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'L', N, l, N), 0);
        assert_int_equal(LAPACKE_dtrtrs(LAPACK_COL_MAJOR, 'L', 'N', 'N', N, 1, l, N, expected, N),
                         0);
        assert_ok(spica_solve_part(factor, SPICA_FORWARD, 1, b, N, y, N));
        assert_ok(spica_solve_part(factor, SPICA_DIAGONAL, 1, y, N, y, N));
        for (int j = 0; j < N; j++)
            assert_at_most(fabs(y[j] - expected[j]), 1e-14);
        assert_ok(spica_solve_part(factor, SPICA_BACKWARD, 1, y, N, y, N));
        assert_at_most(error_of(&a, b, y), 1e-15);
        free(b);
        spica_factor_free(factor);
    }
    free(dense);
    sparse_free(&a);
}

TEST(the_reported_error_is_the_true_one_unless_the_check_is_off)
{
    struct sparse a = model_problem("lap2d", 30);
    spica_factor *factor = factor_of(&a, "refine=0");
    double value;
    assert_status(spica_factor_statistic(factor, "backward_error", &value), SPICA_ERROR_STATE);
    const double error = solve_error(factor, &a);
    assert_at_most(fabs(statistic(factor, "backward_error") / error - 1), 0.01);
    assert_ok(spica_factor_set_option(factor, "check", "off"));
    assert_true(solve_error(factor, &a) == error);
    assert_status(spica_factor_statistic(factor, "backward_error", &value), SPICA_ERROR_STATE);
    spica_factor_free(factor);
    sparse_free(&a);
}

TEST(bad_right_hand_sides_and_overflow_are_reported)
{
    struct sparse a = sparse_of((double[]){1, 0, 0, 1e-300}, 2);
    spica_factor *factor = factor_of(&a, "");
    double x[4];
    assert_status(spica_solve(factor, 2, (double[]){1, 1, NAN, 1}, 2, x, 2), SPICA_ERROR_INPUT);
    assert_message_has("row 0 of right-hand side 1");
    assert_status(spica_solve(factor, 1, (double[]){1, 1e300}, 2, x, 2), SPICA_ERROR_OVERFLOW);
    assert_status(spica_solve(factor, 1, NULL, 2, x, 2), SPICA_ERROR_ARGUMENT);
    assert_status(spica_solve(factor, -1, x, 2, x, 2), SPICA_ERROR_ARGUMENT);
    assert_status(spica_solve(factor, 1, x, 1, x, 1), SPICA_ERROR_ARGUMENT);
    assert_status(spica_solve(factor, 1, x, 2, x, 3), SPICA_ERROR_ARGUMENT);
    assert_status(spica_solve_part(factor, 3, 0, x, 2, x, 2), SPICA_ERROR_ARGUMENT);
    assert_ok(spica_solve(factor, 1, (double[]){0, 0}, 2, x, 2));
    assert_true(x[0] == 0 && x[1] == 0);
    spica_factor_free(factor);
    sparse_free(&a);
}

struct work {
    const struct sparse *a;
    spica_factor *factor;
    bool own;
    double error;
};

static void *solve_repeatedly(void *argument)
{
    struct work *work = argument;
    uint64_t seed = (uintptr_t)work;
    const int32_t n = work->a->n;
    double *b = random_vector(&seed, n);
    double *x = test_memory(n, sizeof *x);
    for (int round = 0; round < 10; round++) {
        const bool failed = (work->own && refactor(work->factor, work->a) != SPICA_OK) ||
                            spica_solve(work->factor, 1, b, n, x, n) != SPICA_OK;
        work->error += failed ? INFINITY : error_of(work->a, b, x) / 10;
    }
    free(b);
    free(x);
    return NULL;
}

TEST(threads_solve_with_one_factor_or_each_with_its_own)
{
    enum { THREADS = 4 };
    struct sparse a = model_problem("lap3d", 7);
    for (int round = 0; round < 2 * COUNT_OF(settings); round++) {
        pthread_t thread[THREADS];
        struct work work[THREADS];
        for (int t = 0; t < THREADS; t++) {
            const bool own = round % 2;
            work[t] = (struct work){
                &a, own || t == 0 ? factor_of(&a, settings[round / 2]) : work[0].factor, own, 0};
        }
        if (work[0].own)
            assert_ok(spica_factor_set_option(work[0].factor, "workers", "3"));
        for (int t = 0; t < THREADS; t++)
            assert_int_equal(pthread_create(&thread[t], NULL, solve_repeatedly, &work[t]), 0);
        for (int t = THREADS - 1; t >= 0; t--) {
            pthread_join(thread[t], NULL);
            assert_at_most(work[t].error, 1e-15);
            if (work[t].own || t == 0)
                spica_factor_free(work[t].factor);
        }
    }
    sparse_free(&a);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_block_in_place_matches_single_solves_and_keeps_its_padding),
        cmocka_unit_test(the_parts_are_those_of_the_dense_factor_in_the_reported_order),
        cmocka_unit_test(the_reported_error_is_the_true_one_unless_the_check_is_off),
        cmocka_unit_test(bad_right_hand_sides_and_overflow_are_reported),
        cmocka_unit_test(threads_solve_with_one_factor_or_each_with_its_own),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
