/* Nonlinear programs through Ipopt, on MUMPS and on Spica. */
#include "bindings/ma97/bench/heating.h"
#include "capture.h"
#include "tests/support/test.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define QUIET "print_level", "0", "sb", "yes"
#define ON_SPICA(...) ((const char *const[]){QUIET, "linear_solver", "ma97", __VA_ARGS__})

static const struct heating PLAIN = {.dimensions = 3, .side = 7};
static const struct heating NONCONVEX = {.dimensions = 2, .side = 20, .wells = 8};
static const struct heating DEPENDENT = {.dimensions = 2, .side = 20, .repeated = 30};

static struct outcome solved(const struct heating *problem, const char *const *options)
{
    const struct outcome outcome = heating_solve(problem, options);
    assert_true(outcome.solved);
    return outcome;
}

static void assert_optimum_of_mumps(const struct heating *problem, const struct outcome *outcome)
{
    const struct outcome mumps =
        solved(problem, (const char *const[]){QUIET, "linear_solver", "mumps", NULL});
    assert_at_most(fabs(outcome->objective - mumps.objective), 1e-8 * fabs(mumps.objective));
}

/* Small tiles and subtrees give these small problems many tasks. */
static struct outcome on_workers(const struct heating *problem, const char *runtime, int workers,
                                 const char **log)
{
    char options[128];
    snprintf(options, sizeof options, "tile=32 prune=32 profile=on runtime=%s workers=%d", runtime,
             workers);
    setenv("SPICA_OPTIONS", options, 1);
    capture_begin();
    const struct outcome outcome = heating_solve(problem, ON_SPICA("ma97_print_level", "1", NULL));
    *log = capture_end();
    unsetenv("SPICA_OPTIONS");
    if (!outcome.solved)
        STOP_TEST("no optimum with %s: %s", options, *log);
    return outcome;
}

/* Expects MUMPS's optimum, by the same iterates on 1 and 2 workers. */
static struct outcome compare(const struct heating *problem, const char **log)
{
    const struct outcome one = on_workers(problem, "inline", 1, log);
    assert_non_null(strstr(*log, "busy_workers=1"));
    assert_null(strstr(*log, "busy_workers=2"));
    const struct outcome two = on_workers(problem, "starpu", 2, log);
    assert_non_null(strstr(*log, "busy_workers=2"));
    assert_int_equal(one.iterations, two.iterations);
    assert_int_equal(one.path, two.path);
    assert_optimum_of_mumps(problem, &two);
    return two;
}

TEST(a_control_problem)
{
    const char *log;
    assert_true(compare(&PLAIN, &log).iterations > 5);
}

TEST(a_nonconvex_problem_has_its_inertia_corrected)
{
    const char *log;
    assert_true(compare(&NONCONVEX, &log).corrected > 0);
}

TEST(dependent_constraints_are_found_singular)
{
    const char *log;
    compare(&DEPENDENT, &log);
    long most_zeros = 0;
    for (const char *at = log; (at = strstr(at, " zero=")); at++) {
        const long zeros = strtol(at + strlen(" zero="), NULL, 10);
        most_zeros = zeros > most_zeros ? zeros : most_zeros;
    }
    assert_in_range(most_zeros, 1, DEPENDENT.repeated);
}

TEST(ipopts_orderings_and_scalings)
{
    static const char *const choices[][6] = {
        {"ma97_order", "auto", "ma97_scaling", "dynamic"},
        {"ma97_order", "best", "ma97_scaling", "none"},
        {"ma97_order", "amd", "ma97_scaling", "mc77"},
        {"ma97_order", "metis", "ma97_switch1", "at_start_reuse"},
        {"ma97_order", "matched-auto", "ma97_scaling", "mc30"},
        {"ma97_order", "matched-amd", "ma97_scaling", "mc64"},
        {"ma97_order", "matched-metis", "ma97_switch1", "at_start_reuse"},
    };
    for (size_t k = 0; k < sizeof choices / sizeof *choices; k++) {
        const char *const *c = choices[k];
        const struct heating problem = {.dimensions = 2, .side = 12};
        const struct outcome outcome = solved(&problem, ON_SPICA(c[0], c[1], c[2], c[3], NULL));
        assert_optimum_of_mumps(&problem, &outcome);
    }
}

TEST(a_matched_ordering_without_a_scaling_says_what_to_set)
{
    capture_begin();
    const bool found = heating_solve(&PLAIN, ON_SPICA("ma97_order", "matched-amd", NULL)).solved;
    assert_captured("ma97_scaling mc64");
    assert_false(found);
}

TEST(a_bad_option_stops_ipopt)
{
    setenv("SPICA_OPTIONS", "wrokers=2", 1);
    capture_begin();
    const bool found = heating_solve(&PLAIN, ON_SPICA(NULL)).solved;
    unsetenv("SPICA_OPTIONS");
    assert_captured("wrokers");
    assert_false(found);
}

int main(void)
{
    unsetenv("SPICA_OPTIONS");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_control_problem),
        cmocka_unit_test(a_nonconvex_problem_has_its_inertia_corrected),
        cmocka_unit_test(dependent_constraints_are_found_singular),
        cmocka_unit_test(ipopts_orderings_and_scalings),
        cmocka_unit_test(a_matched_ordering_without_a_scaling_says_what_to_set),
        cmocka_unit_test(a_bad_option_stops_ipopt),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
