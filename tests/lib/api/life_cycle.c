/* Empty problems, calls out of turn, cancelling, and running out of memory. */
#include "config.h"
#include "tests/support/problems.h"

TEST(the_smallest_problems_solve)
{
    const char *const settings[] = {"", "kind=indefinite",
                                    "kind=indefinite runtime=starpu prune=off ordering=matching",
                                    "runtime=starpu prune=off", "ordering=scotch runtime=starpu"};
    for (int s = 0; s < COUNT_OF(settings); s++) {
        spica_options *options = options_of(settings[s]);
        assert_ok(spica_solve_system(&(spica_matrix){0}, options, 3, NULL, NULL));
        const int32_t counting[] = {0, 1, 2, 3};
        const double diagonal[] = {4, 16, 0.25};
        for (int n = 1; n <= 3; n++) {
            const spica_matrix a = {
                .n = n, .columns = counting, .rows = counting, .values = diagonal};
            double x[] = {2, 2, 2};
            assert_ok(spica_solve_system(&a, options, 0, NULL, NULL));
            assert_ok(spica_solve_system(&a, options, 1, x, x));
            for (int i = 0; i < n; i++)
                assert_true(x[i] == 2 / diagonal[i]);
        }
        spica_options_free(options);
    }
}

TEST(calls_out_of_turn_get_a_status)
{
    struct sparse a = model_problem("lap2d", 3);
    spica_factor *factor = empty_factor_of(&a, "");
    double x[9] = {0};
    int32_t order[9];
    assert_status(spica_solve(factor, 1, x, 9, x, 9), SPICA_ERROR_STATE);
    assert_status(spica_solve_part(factor, SPICA_FORWARD, 1, x, 9, x, 9), SPICA_ERROR_STATE);
    assert_status(spica_factor_determinant(factor, NULL, x), SPICA_ERROR_STATE);
    assert_status(spica_factor_order(factor, order), SPICA_ERROR_STATE);
    assert_status(spica_factor_statistic(factor, "tasks", x), SPICA_ERROR_STATE);
    assert_ok(refactor(factor, &a));
    assert_status(spica_factorize(factor, NULL), SPICA_ERROR_ARGUMENT);
    assert_status(spica_solve(factor, 1, x, 9, x, 9), SPICA_ERROR_STATE);
    spica_factor_free(factor);

    assert_status(spica_factor_create(NULL, NULL, &factor), SPICA_ERROR_ARGUMENT);
    assert_null(factor);
    assert_status(spica_solve(NULL, 1, x, 9, x, 9), SPICA_ERROR_ARGUMENT);
    assert_status(refactor(NULL, &a), SPICA_ERROR_ARGUMENT);
    spica_factor_free(NULL);
    spica_analysis_free(NULL);
    spica_options_free(NULL);
    sparse_free(&a);
}

TEST(the_callers_order_is_used_and_checked)
{
    /* An arrow, counted from 1: its hub first fills L, and last does not. */
    const spica_matrix a = {
        .n = 4, .columns = (int32_t[]){1, 5, 5, 5, 5}, .rows = (int32_t[]){1, 2, 3, 4}, .base = 1};
    const struct {
        int n;
        int32_t order[4];
        spica_status status;
        double entries;
    } cases[] = {
        {4, {1, 2, 3, 4}, SPICA_OK, 10},         {4, {4, 2, 3, 1}, SPICA_OK, 7},
        {4, {0, 1, 2, 3}, SPICA_ERROR_INPUT, 0}, {4, {1, 2, 2, 3}, SPICA_ERROR_INPUT, 0},
        {3, {1, 2, 3}, SPICA_ERROR_ARGUMENT, 0},
    };
    spica_options *options = options_of("");
    for (int c = 0; c < COUNT_OF(cases); c++) {
        spica_analysis *analysis;
        double entries = 0;
        assert_ok(spica_options_set_order(options, cases[c].n, cases[c].order));
        assert_status(spica_analyse(&a, options, &analysis), cases[c].status);
        spica_analysis_statistic(analysis, "factor_entries", &entries);
        assert_true(entries == cases[c].entries);
        spica_analysis_free(analysis);
    }
    spica_options_free(options);
}

struct watcher {
    const char *cancel_in;
    char phases[64];
    double done;
};

static int watch(void *context, const char *phase, double done)
{
    struct watcher *watcher = context;
    const size_t used = strlen(watcher->phases);
    if (!strstr(watcher->phases, phase))
        snprintf(watcher->phases + used, sizeof watcher->phases - used, "%s ", phase);
    else
        assert_true(done >= watcher->done && done <= 1);
    watcher->done = done;
    return strcmp(phase, watcher->cancel_in) == 0;
}

TEST(progress_runs_through_the_phases_and_can_cancel_each)
{
    const char *const cases[][2] = {{"analyse", "analyse "},
                                    {"factor", "analyse factor "},
                                    {"solve", "analyse factor solve "},
                                    {"never", "analyse factor solve "}};
    struct sparse a = model_problem("lap3d", 10);
    const spica_matrix view = sparse_view(&a);
    double *x = test_memory(a.n, sizeof *x);
    for (int c = 0; c < 2 * COUNT_OF(cases); c++) {
        struct watcher watcher = {.cancel_in = cases[c / 2][0]};
        spica_options *options = options_of(c % 2 ? "runtime=starpu tile=8" : "runtime=inline");
        assert_ok(spica_options_set_progress(options, watch, &watcher));
        assert_status(spica_solve_system(&view, options, 1, x, x),
                      c / 2 < 3 ? SPICA_ERROR_CANCELLED : SPICA_OK);
        assert_string_equal(watcher.phases, cases[c / 2][1]);
        assert_true(c / 2 < 3 || watcher.done == 1);
        spica_options_free(options);
    }
    struct watcher watcher = {.cancel_in = "factor"};
    spica_factor *factor = empty_factor_of(&a, "kind=indefinite runtime=starpu");
    assert_ok(spica_factor_set_progress(factor, watch, &watcher));
    assert_status(refactor(factor, &a), SPICA_ERROR_CANCELLED);
    assert_ok(spica_factor_set_progress(factor, NULL, NULL));
    assert_ok(refactor(factor, &a));
    spica_factor_free(factor);
    free(x);
    sparse_free(&a);
}

/* Repeats a call that ran out of memory, which must then succeed on the same objects. */
#define EVENTUALLY(call)                                                                           \
    do {                                                                                           \
        if ((call) < 0) {                                                                          \
            assert_message_has(" MB");                                                             \
            assert_true(failed = allocation_failed());                                             \
            assert_true((call) >= 0);                                                              \
        }                                                                                          \
    } while (0)

static bool survives_failure(const struct sparse *a, const spica_options *options, int64_t k)
{
    const spica_matrix view = sparse_view(a);
    uint64_t seed = 1;
    double *x = random_vector(&seed, a->n);
    double *b = test_memory(a->n, sizeof *b);
    sparse_multiply(a, x, b);
    memset(x, 0, a->n * sizeof *x);
    int32_t *order = test_memory(a->n, sizeof *order);
    spica_analysis *analysis;
    spica_factor *factor;
    bool failed = false;
    fail_allocation(k);
    EVENTUALLY(spica_analyse(&view, options, &analysis));
    EVENTUALLY(spica_factor_create(analysis, NULL, &factor));
    EVENTUALLY(spica_factorize(factor, &view));
    EVENTUALLY(spica_solve(factor, 1, b, a->n, x, a->n));
    EVENTUALLY(spica_factor_order(factor, order));
    failed |= allocation_failed();
    assert_at_most(error_of(a, b, x), 1e-15);
    spica_analysis_free(analysis);
    spica_factor_free(factor);
    free(order);
    free(b);
    free(x);
    return failed;
}

static void fail_every_allocation(struct sparse a, const char *settings)
{
    spica_options *options = options_of(settings);
    int64_t k = 0;
    while (survives_failure(&a, options, k))
        k++;
    assert_true(k > 40);
    spica_options_free(options);
    sparse_free(&a);
}

TEST(every_allocation_may_fail)
{
    fail_every_allocation(model_problem("lap3d", 4), "tile=4 prune=6");
    fail_every_allocation(model_problem("lap3d", 3), "tile=4 prune=5 reproducible=extended");
    fail_every_allocation(model_problem("lap3d", 3), "runtime=starpu workers=2 tile=4 prune=5");
    fail_every_allocation(model_problem("control", 2), "tile=3 prune=4 ordering=matching");
    fail_every_allocation(model_problem("control", 2),
                          "runtime=starpu workers=2 tile=4 prune=4 ordering=amd");
    for (int pivoted = 0; SPICA_HAVE_OPENMP && pivoted < 2; pivoted++)
        fail_every_allocation(model_problem(pivoted ? "control" : "lap3d", 3 - pivoted),
                              "runtime=openmp workers=2 tile=4 prune=5");
    uint64_t seed = 3;
    int inertia[3];
    fail_every_allocation(random_indefinite(&seed, 40, DEPENDENT_ROWS, inertia), "tile=5 prune=8");
}

TEST(small_systems_allocate_nothing_in_the_steady_state)
{
    static const char *const plans[] = {"", "tile=32 prune=20", "kind=spd"};
    for (int p = 0; p < COUNT_OF(plans); p++) {
        struct sparse a = model_problem(p < 2 ? "control" : "lap3d", 6);
        uint64_t seed = 1;
        double *b = random_vector(&seed, a.n), *x = random_vector(&seed, a.n);
        spica_factor *factor = factor_of(&a, plans[p]);
        for (int round = 0; round < 6; round++) {
            for (int32_t j = 0; j < a.n; j++)
                a.value[a.start[j]] *= 1 + 0.2 * fabs(random_real(&seed));
            fail_allocation(round < 2 ? -1 : 0);
            assert_ok(refactor(factor, &a));
            assert_ok(spica_solve(factor, 1, b, a.n, x, a.n));
            assert_false(allocation_failed());
            assert_at_most(error_of(&a, b, x), 1e-15);
        }
        spica_factor_free(factor);
        sparse_free(&a);
        free(b);
        free(x);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_smallest_problems_solve),
        cmocka_unit_test(calls_out_of_turn_get_a_status),
        cmocka_unit_test(the_callers_order_is_used_and_checked),
        cmocka_unit_test(progress_runs_through_the_phases_and_can_cancel_each),
        cmocka_unit_test(every_allocation_may_fail),
        cmocka_unit_test(small_systems_allocate_nothing_in_the_steady_state),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
