/* runtime=openmp against the other runtimes, and beside an application's own OpenMP. */
#include "lib/api/options.h"
#include "tests/support/problems.h"

#include <fenv.h>
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

static void assert_same_bits(const struct sparse *a, const char *plan)
{
    char settings[128];
    snprintf(settings, sizeof settings, "%s runtime=inline", plan);
    const struct digests serial = digests_of(a, settings);
    for (int workers = 1; workers <= 7; workers += 3) {
        snprintf(settings, sizeof settings, "%s runtime=openmp workers=%d", plan, workers);
        spica_factor *factor = factor_of(a, settings);
        assert_statistic_is(factor, "runtime", "openmp");
        assert_int_equal(statistic(factor, "workers"), workers);
        const struct digests digests = digests_from(factor, a);
        if (!same_digests(&digests, &serial))
            STOP_TEST("the bits differ with \"%s\"", settings);
        spica_factor_free(factor);
    }
}

TEST(it_gives_the_same_bits)
{
    struct sparse a = model_problem("lap3d", 10);
    assert_same_bits(&a, "tile=24 prune=40 reproducible=ordered");
    assert_same_bits(&a, "tile=24 prune=40 reproducible=extended");
    sparse_free(&a);
    uint64_t seed = 4;
    for (enum hardship hardship = 0; hardship < HARDSHIPS; hardship++) {
        int inertia[3];
        a = random_indefinite(&seed, 300, hardship, inertia);
        assert_same_bits(&a, "tile=16 prune=10 reproducible=ordered");
        sparse_free(&a);
    }
}

TEST(auto_takes_it_for_brief_jobs_and_for_more_workers_than_starpu_has)
{
    struct settings settings = options_settings(NULL);
    settings.cuda = 0;
    for (int more = 0; more <= 1; more++) {
        settings.workers = runtime_worker_limit() + more;
        const struct worker_request workers = settings_workers(&settings, 1e12);
        assert_int_equal(runtime_for(RUNTIME_AUTO, &workers),
                         more ? RUNTIME_OPENMP : RUNTIME_STARPU);
        assert_int_equal(workers.count[PROCESSOR_CPU], settings.workers);
    }

    struct sparse a = model_problem("lap3d", 20);
    for (int named = 0; named <= 1; named++) {
        spica_factor *factor = factor_of(&a, named ? "workers=2 scheduler=lws" : "workers=2");
        assert_statistic_is(factor, "runtime", named ? "starpu" : "openmp");
        assert_at_most(solve_error(factor, &a), 1e-15);
        spica_factor_free(factor);
    }
    sparse_free(&a);
}

static const char plan[] = "tile=24 prune=40 reproducible=ordered runtime=openmp workers=2";

TEST(it_leaves_the_threads_of_the_application_alone)
{
    struct sparse a = model_problem("lap3d", 8);
    const struct digests alone = digests_of(&a, plan);
    int same = 0, upward = 0;
#pragma omp parallel num_threads(3) reduction(+ : same)
    {
        const struct digests nested = digests_of(&a, plan);
        same += same_digests(&nested, &alone);
        fesetround(FE_UPWARD);
    }
    fesetround(FE_TONEAREST);
    const struct digests after = digests_of(&a, plan);
#pragma omp parallel num_threads(3) reduction(+ : upward)
    {
        upward += fegetround() == FE_UPWARD;
        fesetround(FE_TONEAREST);
    }
    assert_true(same == 3 && upward == 2 && same_digests(&after, &alone));
    sparse_free(&a);
}

static pthread_t caller;

static int cancel_on_the_caller(void *strangers, const char *phase, double done)
{
    (void)phase;
    (void)done;
    *(int *)strangers += !pthread_equal(caller, pthread_self());
    return 1;
}

TEST(the_caller_hears_of_progress_and_may_cancel)
{
    struct sparse a = model_problem("lap3d", 8);
    spica_factor *factor = empty_factor_of(&a, plan);
    int strangers = 0;
    caller = pthread_self();
    assert_ok(spica_factor_set_progress(factor, cancel_on_the_caller, &strangers));
    assert_status(refactor(factor, &a), SPICA_ERROR_CANCELLED);
    assert_int_equal(strangers, 0);
    assert_ok(spica_factor_set_progress(factor, NULL, NULL));
    spica_stop_workers();
    assert_ok(refactor(factor, &a));
    spica_factor_free(factor);
    sparse_free(&a);
}

TEST(a_forked_child_solves)
{
    struct sparse a = model_problem("lap3d", 8);
    spica_factor *factor = factor_of(&a, plan);
    const pid_t child = fork();
    if (child == 0)
        _exit(!(refactor(factor, &a) == SPICA_OK && solve_error(factor, &a) < 1e-15 &&
                refactor(factor, &a) == SPICA_OK && statistic(factor, "workers") == 2));
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
    spica_factor_free(factor);
    sparse_free(&a);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_gives_the_same_bits),
        cmocka_unit_test(auto_takes_it_for_brief_jobs_and_for_more_workers_than_starpu_has),
        cmocka_unit_test(it_leaves_the_threads_of_the_application_alone),
        cmocka_unit_test(the_caller_hears_of_progress_and_may_cancel),
        cmocka_unit_test(a_forked_child_solves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
