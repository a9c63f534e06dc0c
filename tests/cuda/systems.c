/* Whole factorizations and solves through the public API and the CUDA driver, on the stand-in and
 * under its checker. */
#include "cuda/kernels.h"
#include "kernels/device/driver.h"
#include "tests/cuda/opencl_workers.h"
#include "tests/cuda/stand_in/launch.h"
#include "tests/support/problems.h"

static char home[] = "spica-XXXXXX";

struct problem {
    struct sparse a;
    int inertia[3];
    const char *plan;
};

/* How the devices run a problem. Only with EXACT must they give the CPU's bits. */
enum route { EXACT, OWN_KERNELS, LIBRARIES };

static struct scenario {
    const char *name;
    enum route route;
    const char *settings;
} scenarios[] = {
    {"exact_kernels_give_the_bits_of_the_cpu", EXACT, "opencl=1"},
    {"small_operations_take_our_own_kernels", OWN_KERNELS, "opencl=1"},
    {"the_libraries_take_what_they_can", LIBRARIES, "opencl=1"},
    {"two_devices_share_the_work", EXACT, "opencl=2"},
};

static void format_settings(char *text, size_t size, const struct problem *problem,
                            enum route route, const char *workers)
{
    snprintf(text, size, "%s reproducible=%s %s", problem->plan, route == EXACT ? "ordered" : "off",
             workers);
}

/* Solves for more right-hand sides than one, which takes other paths. */
static void solve_several(const spica_factor *factor, const struct sparse *a)
{
    enum { COUNT = 3 };
    uint64_t seed = 2;
    double *b = random_vector(&seed, COUNT * a->n), *x = random_vector(&seed, COUNT * a->n);
    for (int c = 0; c < COUNT; c++)
        sparse_multiply(a, x + c * a->n, b + c * a->n);
    memset(x, 0, sizeof *x * COUNT * a->n);
    if (spica_solve(factor, COUNT, b, a->n, x, a->n) < 0)
        STOP_TEST("%s", spica_message());
    for (int c = 0; c < COUNT; c++)
        assert_at_most(error_of(a, b + c * a->n, x + c * a->n), 1e-15);
    free(b);
    free(x);
}

/* Factors the problem with other values first, so that stale data on a device would show. */
static spica_factor *refactored(struct sparse *a, const char *settings)
{
    for (int64_t e = 0; e < a->start[a->n]; e++)
        a->value[e] *= 2;
    spica_factor *factor = factor_of(a, settings);
    for (int64_t e = 0; e < a->start[a->n]; e++)
        a->value[e] /= 2;
    if (refactor(factor, a) < 0)
        STOP_TEST("%s", spica_message());
    return factor;
}

/* Frees the problem's matrix afterwards. */
static void solve_problem(const struct scenario *scenario, struct problem *problem)
{
    char workers[64], settings[192];
    snprintf(workers, sizeof workers, "workers=1 cuda=0 offload=all %s", scenario->settings);
    format_settings(settings, sizeof settings, problem, scenario->route, workers);
    fail_call(-1);
    spica_factor *factor = refactored(&problem->a, settings);
    assert_true(statistic(factor, "tasks_opencl") > 0);
    assert_inertia(factor, problem->inertia, settings);
    solve_several(factor, &problem->a);
    assert_at_most(statistic(factor, "refinement_steps"), 2);
    assert_int_equal(stand_in.library_calls > 0, scenario->route == LIBRARIES);
    if (scenario->route == EXACT) {
        format_settings(settings, sizeof settings, problem, EXACT, "runtime=inline");
        const struct digests found = digests_from(factor, &problem->a);
        const struct digests expected = digests_of(&problem->a, settings);
        assert_true(same_digests(&found, &expected));
    }
    spica_factor_free(factor);
    sparse_free(&problem->a);
}

static void solve_definite(const struct scenario *scenario, const char *kind, int64_t size,
                           const char *plan)
{
    const struct sparse a = model_problem(kind, size);
    solve_problem(scenario, &(struct problem){a, {a.n, 0, 0}, plan});
}

static void solve_indefinite(const struct scenario *scenario, int32_t n, enum hardship hardship,
                             const char *plan)
{
    uint64_t seed = 5;
    struct problem problem = {.plan = plan};
    problem.a = random_indefinite(&seed, n, hardship, problem.inertia);
    solve_problem(scenario, &problem);
}

/* The first problem has tiles and subtrees' fronts of more than one block. The indefinite ones need
 * no pivoting, 2x2 pivots, delays and zero pivots. */
static void solve_all(void **state)
{
    const struct scenario *scenario = *state;
    const int faults = stand_in.faults;
    spica_stop_workers();
    opens_for_libraries = scenario->route == LIBRARIES;
    solve_definite(scenario, "solid", 5, "tile=72 prune=160");
    solve_definite(scenario, "lap2d", 16, "tile=12 prune=40");
    solve_indefinite(scenario, 160, MIXED_SIGNS, "tile=72 prune=40 ordering=amd");
    solve_indefinite(scenario, 120, SADDLE_POINT, "tile=32 prune=30 ordering=amd");
    solve_indefinite(scenario, 120, TINY_DIAGONAL, "tile=32 prune=20 ordering=amd scaling=none");
    solve_indefinite(scenario, 90, DEPENDENT_ROWS, "tile=24 prune=20 ordering=amd");
    spica_stop_workers();
    assert_int_equal(stand_in.held, 0);
    if (stand_in.faults != faults)
        STOP_TEST("the solver went on after a fault: %s", stand_in.fault);
}

TEST(a_pivot_that_fails_is_named)
{
    struct sparse a = model_problem("lap2d", 12);
    for (int libraries = 0; libraries < 2; libraries++) {
        spica_stop_workers();
        opens_for_libraries = libraries;
        spica_factor *factor =
            empty_factor_of(&a, "tile=12 prune=30 workers=1 cuda=0 opencl=1 offload=all kind=spd");
        for (int32_t bad = 0; bad < a.n; bad += 39) {
            int64_t column;
            a.value[a.start[bad]] *= -1;
            assert_status(refactor(factor, &a), SPICA_ERROR_NOT_DEFINITE);
            a.value[a.start[bad]] *= -1;
            assert_ok(spica_factor_failed_column(factor, &column));
            assert_int_equal(column, bad);
        }
        spica_factor_free(factor);
    }
    sparse_free(&a);
}

TEST(a_solution_is_refined_on_the_device)
{
    struct sparse a = arrow_matrix(300);
    double b[300], x[300];
    for (int32_t i = 0; i < a.n; i++)
        b[i] = 1.0 / 7;
    spica_factor *factor = factor_of(&a, "workers=1 cuda=0 opencl=1 offload=all");
    assert_ok(spica_solve(factor, 1, b, a.n, x, a.n));
    assert_int_equal(statistic(factor, "refinement_steps"), 1);
    assert_at_most(error_of(&a, b, x), 2e-16);
    spica_factor_free(factor);
    sparse_free(&a);
}

/* This comes last. A kernel that fails here needs a problem above that launches it. */
TEST(every_kernel_has_been_checked)
{
    int unchecked = 0;
    for (int k = 0; k < KERNEL_COUNT; k++) {
        const struct host_kernel *kernel = cuda_kernel(k);
        print_message("# %-28s %10lld accesses checked\n", kernel_signatures[k].name,
                      (long long)kernel->checked);
        unchecked += kernel->checked == 0;
    }
    assert_int_equal(unchecked, 0);
}

static int set_up(void **state)
{
    (void)state;
    return !mkdtemp(home) || setenv("SPICA_HOME", home, 1) ||
           setenv("STARPU_OPENCL_ONLY_ON_CPUS", "1", 1) ||
           setenv("POCL_DEVICES", "pthread pthread", 1);
}

static int tear_down(void **state)
{
    (void)state;
    spica_stop_workers();
    remove_tree(home);
    return 0;
}

/* An argument is a pattern for the names of the tests to run. */
int main(int argc, char **argv)
{
    cmocka_set_test_filter(argc > 1 ? argv[1] : "*");
    struct CMUnitTest tests[] = {
        [COUNT_OF(scenarios)] = cmocka_unit_test(a_pivot_that_fails_is_named),
        cmocka_unit_test(a_solution_is_refined_on_the_device),
        cmocka_unit_test(every_kernel_has_been_checked),
    };
    for (int s = 0; s < COUNT_OF(scenarios); s++)
        tests[s] =
            (struct CMUnitTest){scenarios[s].name, solve_all, .initial_state = &scenarios[s]};
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
