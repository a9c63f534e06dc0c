/* What sparse solvers tend to get wrong, on each runtime and by each factorization. */
#include "config.h"
#include "tests/support/problems.h"

#include <float.h>
#include <pthread.h>
#include <unistd.h>

/* The options that the case at hand runs under. */
static const char *setting;

static const char *with(const char *more)
{
    static _Thread_local char text[256];
    snprintf(text, sizeof text, "%s %s", setting, more);
    return text;
}

static bool is_cholesky(void)
{
    return strstr(setting, "kind=spd") != NULL;
}

static void check(const struct sparse *a, const char *more, const int inertia[3])
{
    spica_factor *factor = factor_of(a, with(more));
    assert_inertia(factor, inertia, with(more));
    assert_at_most(solve_error(factor, a), 1e-15);
    assert_true(spica_solve(factor, 0, NULL, 0, NULL, 0) >= 0);
    spica_factor_free(factor);
}

/* Paths of `length` variables with 2.5 on the diagonal and -1 beside it. */
static struct sparse paths(int32_t n, int32_t length)
{
    struct sparse a;
    assert_ok(sparse_create(n, 2 * (int64_t)n, &a));
    int64_t e = 0;
    for (int32_t j = 0; j < n; a.start[++j] = e) {
        for (int32_t i = j; i <= j + 1 && i < n && i / length == j / length; i++, e++) {
            a.row[e] = i;
            a.value[e] = i == j ? 2.5 : -1;
        }
    }
    return a;
}

TEST(empty_diagonal_and_scattered_matrices)
{
    const int32_t shapes[][2] = {{0, 1}, {1, 1}, {300, 1}, {900, 3}, {200, 50}};
    for (int s = 0; s < 2 * COUNT_OF(shapes); s++) {
        struct sparse a = paths(shapes[s / 2][0], shapes[s / 2][1]);
        check(&a, s % 2 ? "prune=off tile=2" : "", (int[]){a.n, 0, 0});
        sparse_free(&a);
    }
    struct sparse nothing = sparse_of((double[16]){0}, 4);
    spica_factor *factor = empty_factor_of(&nothing, with("prune=off"));
    assert_status(refactor(factor, &nothing),
                  is_cholesky() ? SPICA_ERROR_NOT_DEFINITE : SPICA_WARNING_SINGULAR);
    spica_factor_free(factor);
    sparse_free(&nothing);
}

TEST(a_tree_as_deep_as_the_order)
{
    struct sparse a = paths(200000, 200000);
    check(&a, "ordering=natural nemin=1", (int[]){a.n, 0, 0});
    sparse_free(&a);
}

TEST(values_that_are_not_finite_are_named)
{
    enum { N = 70 };
    static double dense[N * N];
    for (int e = 0; e < N * N; e++)
        dense[e] = e % (N + 1) == 0 ? N : 0.5;
    struct sparse a = sparse_of(dense, N);
    spica_factor *factor = factor_of(&a, with("tile=16 prune=off"));
    for (int c = 0; c < 3; c++) {
        const int32_t size = c == 2 ? 64 : 1;
        for (int32_t j = 3; j < 3 + size; j++)
            for (int32_t i = j; i < 3 + size; i++)
                dense[j * N + i] = c == 1 ? -INFINITY : NAN;
        struct sparse bad = sparse_of(dense, N);
        assert_status(refactor(factor, &bad), SPICA_ERROR_INPUT);
        assert_message_has("in row 3 and column 3");
        assert_status(spica_solve(factor, 1, a.value, N, dense, N), SPICA_ERROR_STATE);
        sparse_free(&bad);
    }
    assert_ok(refactor(factor, &a));
    spica_factor_free(factor);
    sparse_free(&a);
}

TEST(values_near_the_ends_of_the_range_solve)
{
    const double sizes[] = {DBL_MAX / 16, 1e-307};
    for (int s = 0; s < COUNT_OF(sizes); s++) {
        struct sparse a = model_problem("lap2d", 7);
        for (int64_t e = 0; e < a.start[a.n]; e++)
            a.value[e] *= sizes[s];
        check(&a, "tile=5 prune=6", (int[]){a.n, 0, 0});
        sparse_free(&a);
    }
}

TEST(a_new_pattern_or_a_deep_failure_leaves_no_stale_factor)
{
    struct sparse a = model_problem("lap3d", 6), other = model_problem("trefethen", 216);
    spica_factor *factor = factor_of(&a, with("tile=8 prune=10"));
    int32_t order[216];
    double x[216] = {0};
    assert_ok(spica_factor_order(factor, order));
    assert_status(refactor(factor, &other), SPICA_ERROR_PATTERN);
    assert_status(spica_solve(factor, 1, x, a.n, x, a.n), SPICA_ERROR_STATE);
    a.value[a.start[order[1]]] = -6;
    assert_status(refactor(factor, &a), is_cholesky() ? SPICA_ERROR_NOT_DEFINITE : SPICA_OK);
    int64_t column = order[1];
    assert_status(spica_factor_failed_column(factor, &column),
                  is_cholesky() ? SPICA_OK : SPICA_ERROR_STATE);
    assert_int_equal(column, order[1]);
    assert_status(spica_solve(factor, 1, x, a.n, x, a.n),
                  is_cholesky() ? SPICA_ERROR_STATE : SPICA_OK);
    a.value[a.start[order[1]]] = 6;
    assert_ok(refactor(factor, &a));
    assert_at_most(solve_error(factor, &a), 1e-15);
    spica_factor_free(factor);
    sparse_free(&a);
    sparse_free(&other);
}

static double resident_bytes(void)
{
    char line[128] = "", *resident;
    FILE *file = fopen("/proc/self/statm", "r");
    assert_true(file && fgets(line, sizeof line, file) && fclose(file) == 0);
    strtod(line, &resident);
    return strtod(resident, NULL) * (double)sysconf(_SC_PAGESIZE);
}

TEST(resident_memory_is_flat_over_a_thousand_lives)
{
    if (SANITIZED)
        SKIP_TEST("the sanitizers hold on to freed memory");
    struct sparse a = model_problem("lap2d", 5);
    double settled = 0;
    for (int life = 0; life < 1000; life++) {
        spica_factor *factor = factor_of(&a, with("tile=8 prune=10"));
        a.value[0] = is_cholesky() ? -4 : NAN;
        assert_true(refactor(factor, &a) < 0);
        a.value[0] = 4;
        assert_ok(refactor(factor, &a));
        spica_factor_free(factor);
        settled = life == 200 ? resident_bytes() : settled;
    }
    assert_at_most(resident_bytes() - settled, 400e3);
    sparse_free(&a);
}

struct thread_work {
    const struct sparse *a;
    const spica_factor *shared;
    struct digests own, by_shared;
};

static void *solve_both_ways(void *context)
{
    struct thread_work *work = context;
    work->own = digests_of(work->a, with("reproducible=ordered ordering=scotch tile=12 prune=25"));
    work->by_shared = digests_from(work->shared, work->a);
    return NULL;
}

TEST(four_threads_get_the_bits_of_one)
{
    struct sparse a = model_problem("lap3d", 7);
    spica_factor *shared =
        factor_of(&a, with("reproducible=ordered ordering=scotch tile=12 prune=25"));
    const struct digests alone = digests_from(shared, &a);
    pthread_t thread[4];
    struct thread_work work[4];
    for (int t = 0; t < COUNT_OF(thread); t++) {
        work[t] = (struct thread_work){.a = &a, .shared = shared};
        assert_int_equal(pthread_create(&thread[t], NULL, solve_both_ways, &work[t]), 0);
    }
    for (int t = 0; t < COUNT_OF(thread); t++)
        pthread_join(thread[t], NULL);
    for (int t = 0; t < COUNT_OF(thread); t++)
        assert_true(same_digests(&work[t].own, &alone) && same_digests(&work[t].by_shared, &alone));
    spica_factor_free(shared);
    sparse_free(&a);
}

TEST(scaled_and_delayed_saddle_points_keep_their_inertia)
{
    for (uint64_t round = 0; round < 2 * (uint64_t)HARDSHIPS; round++) {
        uint64_t seed = round;
        int inertia[3];
        struct sparse a = random_indefinite(&seed, 70, round % HARDSHIPS, inertia);
        double *s = random_vector(&seed, a.n);
        for (int32_t j = 0; j < a.n && round >= HARDSHIPS; j++)
            for (int64_t e = a.start[j]; e < a.start[j + 1]; e++)
                a.value[e] *= pow(10, 10 * s[j]) * pow(10, 10 * s[a.row[e]]);
        check(&a,
              round < HARDSHIPS ? "kind=auto tile=6 prune=5 ordering=amd threshold=0.5"
                                : "kind=auto tile=9 prune=off",
              inertia);
        free(s);
        sparse_free(&a);
    }
}

int main(void)
{
    static const char *const runtimes[] = {"inline", "starpu", "openmp"};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(empty_diagonal_and_scattered_matrices),
        cmocka_unit_test(a_tree_as_deep_as_the_order),
        cmocka_unit_test(values_that_are_not_finite_are_named),
        cmocka_unit_test(values_near_the_ends_of_the_range_solve),
        cmocka_unit_test(a_new_pattern_or_a_deep_failure_leaves_no_stale_factor),
        cmocka_unit_test(resident_memory_is_flat_over_a_thousand_lives),
        cmocka_unit_test(four_threads_get_the_bits_of_one),
        cmocka_unit_test(scaled_and_delayed_saddle_points_keep_their_inertia),
    };
    int failed = 0;
    for (int s = 0; s < 2 * (2 + SPICA_HAVE_OPENMP); s++) {
        char text[64];
        snprintf(text, sizeof text, "runtime=%s workers=2 kind=%s", runtimes[s / 2],
                 s % 2 ? "indefinite" : "spd");
        setting = text;
        failed += cmocka_run_group_tests_name(text, tests, NULL, NULL);
    }
    return failed;
}
