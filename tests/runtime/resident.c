/* A factor that stays on its OpenCL devices: what is launched and moved, and what the host can
 * still do with it. */
#include "lib/factor/factor.h"
#include "spica/starpu.h"
#include "tests/support/problems.h"

#include <starpu.h>
#include <sys/wait.h>
#include <unistd.h>

#define ON_ONE "workers=1 opencl=1 offload=all profile=on "
#define ON_TWO "workers=1 opencl=2 offload=all profile=on "

static char home[] = "spica-XXXXXX";

static int set_up(void **state)
{
    (void)state;
    setenv("STARPU_OPENCL_ONLY_ON_CPUS", "1", 1);
    setenv("POCL_DEVICES", "pthread pthread", 1);
    return !mkdtemp(home) || setenv("SPICA_HOME", home, 1);
}

static int tear_down(void **state)
{
    (void)state;
    spica_stop_workers();
    remove_tree(home);
    return 0;
}

static double megabytes_of(int64_t doubles)
{
    return 1e-6 * sizeof(double) * (double)doubles;
}

/* Returns 0 if the factor is refused after the shutdown, and can be computed again. */
static int lose_a_factor(void)
{
    struct starpu_conf conf;
    setenv("STARPU_HOME", home, 1);
    setenv("STARPU_SILENT", "1", 1);
    starpu_conf_init(&conf);
    conf.ncpus = conf.nopencl = 1;
    conf.ncuda = conf.catch_signals = 0;
    if (starpu_init(&conf) != 0)
        return 1;
    struct sparse a = model_problem("lap2d", 8);
    spica_factor *factor = empty_factor_of(&a, "opencl=1 offload=all prune=100");
    if (spica_factor_set_starpu_context(factor, 0) < 0 || refactor(factor, &a) < 0)
        return 2;
    starpu_shutdown();
    double x[64] = {1};
    spica_factor_set_starpu_context(factor, SPICA_STARPU_NO_CONTEXT);
    if (spica_solve(factor, 1, x, a.n, x, a.n) != SPICA_ERROR_STATE ||
        !strstr(spica_message(), "spica_stop_workers() before"))
        return 3;
    spica_factor_set_option(factor, "opencl", "0");
    return refactor(factor, &a) < 0 || !(solve_error(factor, &a) <= 1e-15) ? 4 : 0;
}

/* It leaks StarPU's handles, and so runs in a child. That must come before PoCL starts its threads.
 */
TEST(a_factor_that_went_down_with_the_applications_starpu_is_refused)
{
    const pid_t child = fork();
    if (child == 0)
        _exit(lose_a_factor());
    int status = -1;
    waitpid(child, &status, 0);
    assert_int_equal(status, 0);
}

TEST(launches_are_few_and_only_values_and_vectors_move)
{
    static const struct {
        const char *kind;
        int size, launches;
    } models[] = {{"solid", 13, 100}, {"lap2d", 230, 150}, {"control", 13, 200}};
    for (int m = 0; m < COUNT_OF(models); m++) {
        struct sparse a = model_problem(models[m].kind, models[m].size);
        spica_factor *factor = factor_of(&a, ON_ONE);
        assert_ok(refactor(factor, &a));
        assert_in_range(statistic(factor, "launches"), 1, models[m].launches);
        assert_true(statistic(factor, "moved_mb") >= megabytes_of(a.start[a.n]));
        assert_at_most(statistic(factor, "moved_mb"),
                       1.5 * megabytes_of(a.start[a.n]) + megabytes_of(2 * (int64_t)a.n));
        assert_at_most(solve_error(factor, &a), 1e-15);
        assert_in_range(statistic(factor, "solve_launches"), 1, 300);
        assert_true(statistic(factor, "solve_moved_mb") >= megabytes_of(2 * (int64_t)a.n));
        assert_at_most(statistic(factor, "solve_moved_mb"), 3 * megabytes_of(2 * (int64_t)a.n));
        spica_factor_free(factor);
        sparse_free(&a);
    }
}

static int64_t tasks_of(const spica_factor *factor, const char *type, const char *device)
{
    int64_t count = 0;
    const spica_task *task;
    for (int64_t t = 0; (task = spica_factor_task(factor, t)); t++)
        count += strcmp(task->type, type) == 0 && strcmp(task->device, device) == 0;
    return count;
}

TEST(subtrees_pivot_on_the_devices_whatever_the_hardship)
{
    static const char *const settings[] = {
        ON_ONE "scaling=none ordering=amd", ON_TWO "pivoting=tpp", ON_TWO "pivoting=strict tile=64",
        ON_TWO "scaling=none ordering=amd prune=30", ON_ONE "threshold=0.5"};
    uint64_t seed = 3;
    for (enum hardship hardship = 0; hardship < HARDSHIPS; hardship++) {
        int inertia[3];
        struct sparse a = random_indefinite(&seed, 500, hardship, inertia);
        for (int s = 0; s < COUNT_OF(settings); s++) {
            spica_factor *factor = factor_of(&a, settings[s]);
            assert_true(tasks_of(factor, "pivoted_subtree", "opencl") > 0);
            assert_int_equal(tasks_of(factor, "pivoted_subtree", "cpu"), 0);
            assert_inertia(factor, inertia, settings[s]);
            assert_at_most(statistic(factor, "largest_l"), strstr(settings[s], "0.5") ? 2 : 100);
            assert_at_most(solve_error(factor, &a), 1e-15);
            spica_factor_free(factor);
        }
        sparse_free(&a);
    }
}

TEST(a_subtree_that_outgrows_its_room_runs_again_and_keeps_the_room)
{
    struct sparse a = coupled_grids(12, 1e-9);
    spica_factor *factor = factor_of(&a, ON_ONE "scaling=none ordering=natural nemin=1");
    assert_true(tasks_of(factor, "pivoted_subtree", "opencl") > 1);
    const double delayed = statistic(factor, "delayed");
    assert_ok(refactor(factor, &a));
    assert_int_equal(tasks_of(factor, "pivoted_subtree", "opencl"), 1);
    assert_true(delayed > 0 && statistic(factor, "delayed") == delayed);
    assert_inertia(factor, (int[]){a.n / 2, a.n / 2, 0}, "");
    assert_at_most(solve_error(factor, &a), 1e-15);
    spica_factor_free(factor);
    sparse_free(&a);
}

/* The right-hand sides are zero, a unit vector, random ones, and constant ones that need a step. */
TEST(refinement_on_a_device_gives_the_bits_of_the_host)
{
    enum { COUNT = 11 };
    uint64_t seed = 4;
    struct sparse a = arrow_matrix(400);
    const int64_t size = (int64_t)a.n * COUNT;
    double *b = random_vector(&seed, size), *x[2];
    memset(b, 0, 2 * sizeof *b * a.n);
    b[a.n] = 1;
    for (int64_t e = 7 * (int64_t)a.n; e < size; e++)
        b[e] = 1 / floor((double)e / a.n);
    double steps[2];
    for (int side = 0; side < 2; side++) {
        spica_factor *factor = factor_of(&a, side ? ON_TWO "reproducible=ordered"
                                                  : "runtime=inline reproducible=ordered");
        x[side] = memcpy(test_memory(size, sizeof *b), b, size * sizeof *b);
        assert_ok(spica_solve(factor, COUNT, x[side], a.n, x[side], a.n));
        steps[side] = statistic(factor, "refinement_steps");
        spica_factor_free(factor);
    }
    assert_true(steps[0] > 0 && steps[0] == steps[1]);
    assert_memory_equal(x[0], x[1], size * sizeof *b);
    free(x[0]);
    free(x[1]);
    free(b);
    sparse_free(&a);
}

static const struct {
    const char *kind;
    int size;
} small_models[] = {{"lap3d", 8}, {"control", 6}};

TEST(the_host_fetches_what_it_reads)
{
    for (int m = 0; m < COUNT_OF(small_models); m++) {
        struct sparse a = model_problem(small_models[m].kind, small_models[m].size);
        double *diagonal[2], logarithm[2];
        for (int side = 0; side < 2; side++) {
            int sign;
            spica_factor *factor = factor_of(&a, side ? ON_TWO "workers=2" : "runtime=inline");
            assert_ok(spica_factor_determinant(factor, &sign, &logarithm[side]));
            diagonal[side] = test_memory(a.n, sizeof(double));
            if (m == 0)
                assert_ok(spica_factor_inverse_diagonal(factor, diagonal[side]));
            assert_ok(spica_factor_set_option(factor, "opencl", "0"));
            assert_ok(spica_factor_set_option(factor, "refine", "0"));
            assert_at_most(solve_error(factor, &a), 1e-13);
            spica_factor_free(factor);
        }
        assert_at_most(fabs(logarithm[1] - logarithm[0]), 1e-12 * fabs(logarithm[0]));
        for (int32_t i = 0; i < a.n; i++)
            assert_at_most(fabs(diagonal[1][i] - diagonal[0][i]), 1e-13 * diagonal[0][i]);
        free(diagonal[0]);
        free(diagonal[1]);
        sparse_free(&a);
    }
}

TEST(the_inverse_of_one_huge_subtree_is_shared_by_the_cores)
{
    struct sparse a = model_problem("solid", 9);
    double *diagonal[2];
    for (int side = 0; side < 2; side++) {
        spica_factor *factor = factor_of(&a, side ? ON_ONE "workers=2" : "runtime=inline");
        struct profile profiles[TRIAL_PROFILES] = {0};
        factor->trial_profiles = profiles;
        diagonal[side] = test_memory(a.n, sizeof(double));
        assert_ok(spica_factor_inverse_diagonal(factor, diagonal[side]));
        assert_true(!side ||
                    (statistic(factor, "tasks") == 1 && profiles[PROFILE_INVERSE].tasks > 20));
        spica_factor_free(factor);
        profile_clear(&profiles[PROFILE_INVERSE]);
    }
    for (int32_t i = 0; i < a.n; i++)
        assert_at_most(fabs(diagonal[1][i] - diagonal[0][i]), 1e-12 * diagonal[0][i]);
    free(diagonal[0]);
    free(diagonal[1]);
    sparse_free(&a);
}

TEST(a_factor_without_devices_gets_a_plan_for_its_cores)
{
    static const char *const kinds[] = {"solid", "control"};
    for (int k = 0; k < COUNT_OF(kinds); k++) {
        struct sparse a = model_problem(kinds[k], 9);
        spica_factor *factor = factor_of(&a, ON_ONE "workers=2 runtime=starpu");
        for (int round = 0; round < 3; round++) {
            assert_int_equal(statistic(factor, "tasks") == 1, round != 1);
            assert_at_most(solve_error(factor, &a), 1e-15);
            assert_ok(spica_factor_set_option(factor, "opencl", round == 1 ? "1" : "0"));
            assert_ok(refactor(factor, &a));
        }
        spica_factor_free(factor);
        sparse_free(&a);
    }
}

TEST(the_factor_comes_home_before_a_stop_and_before_a_fork)
{
    for (int m = 0; m < COUNT_OF(small_models); m++) {
        struct sparse a = model_problem(small_models[m].kind, small_models[m].size);
        spica_factor *factor = factor_of(&a, ON_ONE "refine=0");
        spica_stop_workers();
        assert_at_most(solve_error(factor, &a), 1e-13);

        for (int64_t e = 0; e < a.start[a.n]; e++)
            a.value[e] *= 3;
        assert_ok(refactor(factor, &a));
        const pid_t child = fork();
        if (child == 0)
            _exit(spica_factor_set_option(factor, "opencl", "0") != SPICA_OK ||
                  spica_factor_set_option(factor, "runtime", "inline") != SPICA_OK ||
                  !(solve_error(factor, &a) <= 1e-13));
        int status = -1;
        waitpid(child, &status, 0);
        assert_int_equal(status, 0);
        spica_factor_free(factor);
        sparse_free(&a);
    }
}

int main(int argc, char **argv)
{
    cmocka_set_test_filter(argc > 1 ? argv[1] : "*");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_factor_that_went_down_with_the_applications_starpu_is_refused),
        cmocka_unit_test(launches_are_few_and_only_values_and_vectors_move),
        cmocka_unit_test(subtrees_pivot_on_the_devices_whatever_the_hardship),
        cmocka_unit_test(a_subtree_that_outgrows_its_room_runs_again_and_keeps_the_room),
        cmocka_unit_test(refinement_on_a_device_gives_the_bits_of_the_host),
        cmocka_unit_test(the_host_fetches_what_it_reads),
        cmocka_unit_test(the_inverse_of_one_huge_subtree_is_shared_by_the_cores),
        cmocka_unit_test(a_factor_without_devices_gets_a_plan_for_its_cores),
        cmocka_unit_test(the_factor_comes_home_before_a_stop_and_before_a_fork),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
