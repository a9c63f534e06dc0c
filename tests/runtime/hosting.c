/* Spica inside a StarPU that the application has started, and under the application's policy. */
#include "spica/starpu.h"
#include "tests/support/problems.h"

#include <starpu.h>
#include <stdatomic.h>
#include <unistd.h>

static char home[32];

static int start_starpu(void **state)
{
    (void)state;
    struct starpu_conf conf;
    strcpy(home, "starpu-XXXXXX");
    if (!mkdtemp(home) || setenv("STARPU_HOME", home, 1) != 0 || starpu_conf_init(&conf) != 0)
        return -1;
    conf.ncpus = 3;
    conf.ncuda = conf.nopencl = conf.catch_signals = 0;
    return starpu_init(&conf);
}

static int stop_starpu(void **state)
{
    (void)state;
    spica_stop_workers();
    if (starpu_is_initialized())
        starpu_shutdown();
    remove_tree(home);
    return 0;
}

static atomic_bool released;

static void wait_for_release(void *buffers[], void *argument)
{
    (void)buffers;
    (void)argument;
    while (!released)
        usleep(1000);
}

static struct starpu_task *submit_own_task(void (*function)(void *[], void *), unsigned context)
{
    static struct starpu_codelet codelet;
    if (codelet.cpu_funcs[0] != function)
        codelet = (struct starpu_codelet){.cpu_funcs = {function}};
    struct starpu_task *task = starpu_task_create();
    task->cl = &codelet;
    task->detach = 0;
    task->sched_ctx = context;
    assert_null(spica_starpu_task(task));
    assert_int_equal(starpu_task_submit(task), 0);
    return task;
}

static unsigned context_of(int *workers, int count, const char *policy)
{
    return starpu_sched_ctx_create(workers, count, policy, STARPU_SCHED_CTX_POLICY_NAME, policy, 0);
}

TEST(it_keeps_to_its_context_and_leaves_the_application_running)
{
    const unsigned theirs = context_of((int[]){0}, 1, "eager");
    const unsigned ours = context_of((int[]){1, 2}, 2, "dmdas");
    released = false;
    struct starpu_task *blocked = submit_own_task(wait_for_release, theirs);

    struct sparse a = model_problem("lap3d", 9);
    spica_factor *factor = empty_factor_of(&a, "tile=24 prune=30 profile=on");
    assert_ok(spica_factor_set_starpu_context(factor, ours));
    for (int round = 0; round < 2; round++) {
        assert_ok(refactor(factor, &a));
        assert_at_most(solve_error(factor, &a), 1e-15);
    }
    assert_statistic_is(factor, "scheduler", "dmdas");
    assert_statistic_is(factor, "workers", "2");
    int64_t tasks = 0;
    for (; spica_factor_task(factor, tasks); tasks++)
        assert_in_range(spica_factor_task(factor, tasks)->worker, 1, 2);
    assert_true(tasks > 100 && tasks == statistic(factor, "tasks"));
    spica_stop_workers();

    released = true;
    assert_int_equal(starpu_task_wait(blocked), 0);
    assert_int_equal(starpu_task_wait(submit_own_task(wait_for_release, ours)), 0);
    starpu_sched_ctx_delete(ours);
    assert_status(refactor(factor, &a), SPICA_ERROR_ARGUMENT);
    assert_message_has("no scheduling context");
    starpu_sched_ctx_delete(theirs);
    spica_factor_free(factor);
    sparse_free(&a);
}

static atomic_int counted;

static void count_task(void *buffers[], void *argument)
{
    (void)buffers;
    (void)argument;
    counted++;
}

/* Libraries on StarPU keep it paused between their calls. A worker may take one task before it
 * notices a pause. */
TEST(a_paused_starpu_works_for_the_call_and_is_paused_again)
{
    enum { TASKS = 12 };
    struct sparse a = model_problem("lap3d", 6);
    starpu_pause();
    spica_factor *factor = factor_of(&a, "runtime=starpu tile=24 prune=20");
    assert_statistic_is(factor, "runtime", "starpu");
    assert_ok(spica_factor_set_starpu_context(factor, 0));
    assert_at_most(solve_error(factor, &a), 1e-15);
    spica_factor_free(factor);
    spica_stop_workers();

    struct starpu_task *tasks[TASKS];
    for (int t = 0; t < TASKS; t++)
        tasks[t] = submit_own_task(count_task, 0);
    usleep(50000);
    assert_at_most(counted, starpu_worker_get_count());
    starpu_resume();
    for (int t = 0; t < TASKS; t++)
        assert_int_equal(starpu_task_wait(tasks[t]), 0);
    sparse_free(&a);
}

static struct {
    struct sparse a;
    spica_factor *factor;
    double error;
} handed;

static void solve_in_task(void *buffers[], void *argument)
{
    (void)buffers;
    (void)argument;
    if (refactor(handed.factor, &handed.a) == SPICA_OK)
        handed.error = solve_error(handed.factor, &handed.a);
    spica_factor_free(handed.factor);
}

TEST(a_call_from_one_of_its_tasks_runs_on_that_worker)
{
    handed.a = model_problem("lap3d", 6);
    handed.factor = empty_factor_of(&handed.a, "tile=24 prune=20");
    handed.error = NAN;
    assert_ok(spica_factor_set_starpu_context(handed.factor, 0));
    assert_ok(refactor(handed.factor, &handed.a));
    assert_int_equal(starpu_task_wait(submit_own_task(solve_in_task, 0)), 0);
    assert_at_most(handed.error, 1e-15);
    sparse_free(&handed.a);
}

TEST(what_cannot_be_followed_is_refused)
{
    struct sparse a = model_problem("lap3d", 5);
    spica_factor *factor = empty_factor_of(&a, "");
    assert_ok(spica_factor_set_starpu_context(factor, 1000));
    assert_status(refactor(factor, &a), SPICA_ERROR_ARGUMENT);
    assert_ok(spica_factor_set_starpu_context(factor, 0));
    assert_ok(spica_factor_set_starpu_policy(factor, starpu_sched_get_predefined_policies()[0]));
    assert_status(refactor(factor, &a), SPICA_ERROR_ARGUMENT);
    assert_ok(spica_factor_set_starpu_policy(factor, NULL));
    assert_ok(spica_factor_set_option(factor, "runtime", "inline"));
    assert_status(refactor(factor, &a), SPICA_ERROR_ARGUMENT);
    assert_ok(spica_factor_set_option(factor, "runtime", "auto"));
    assert_ok(refactor(factor, &a));

    spica_stop_workers();
    starpu_shutdown();
    assert_status(refactor(factor, &a), SPICA_ERROR_STATE);
    assert_false(starpu_is_initialized());
    assert_ok(spica_factor_set_starpu_context(factor, SPICA_STARPU_NO_CONTEXT));
    assert_ok(refactor(factor, &a));
    assert_status(spica_options_set_starpu_context(NULL, 0), SPICA_ERROR_ARGUMENT);
    spica_factor_free(factor);
    sparse_free(&a);
}

/* A stock policy, with a look at each task on its way in. */
static struct starpu_sched_policy watching;
static int (*stock_push)(struct starpu_task *);
static struct {
    pthread_mutex_t lock;
    double flops;
    int32_t root, root_priority, top_priority;
    bool all_predicted;
    int least_level, most_level; /* of StarPU's priorities */
} seen = {.lock = PTHREAD_MUTEX_INITIALIZER};

static int watch(struct starpu_task *task)
{
    const spica_task *about = spica_starpu_task(task);
    pthread_mutex_lock(&seen.lock);
    if (about) {
        seen.flops += about->flops;
        seen.least_level = min32(seen.least_level, task->priority);
        seen.most_level = max32(seen.most_level, task->priority);
        seen.all_predicted &=
            starpu_task_expected_length(task, starpu_worker_get_perf_archtype(0, 0), 0) > 0;
    }
    if (about && strcmp(about->type, "factorize") == 0) {
        seen.top_priority = max32(seen.top_priority, about->priority);
        seen.root_priority = about->priority;
        seen.root = about->node;
    }
    pthread_mutex_unlock(&seen.lock);
    return stock_push(task);
}

static void start_watching(const char *name)
{
    struct starpu_sched_policy **stock = starpu_sched_get_predefined_policies();
    while (strcmp((*stock)->policy_name, name) != 0)
        stock++;
    watching = **stock;
    stock_push = watching.push_task;
    watching.push_task = watch;
    watching.policy_name = "watching";
    seen.flops = seen.top_priority = seen.most_level = 0;
    seen.least_level = INT32_MAX;
    seen.all_predicted = true;
}

/* Runs both factorizations in a context of two workers under that policy. */
static void solve_watched(int least_level, int most_level)
{
    const unsigned context =
        starpu_sched_ctx_create((int[]){1, 2}, 2, "watched", STARPU_SCHED_CTX_POLICY_STRUCT,
                                &watching, STARPU_SCHED_CTX_POLICY_MIN_PRIO, least_level,
                                STARPU_SCHED_CTX_POLICY_MAX_PRIO, most_level, 0);
    struct sparse a = model_problem("lap3d", 6);
    spica_factor *factor = empty_factor_of(&a, "tile=24 prune=20");
    assert_ok(spica_factor_set_starpu_context(factor, context));
    for (int pivoted = 0; pivoted < 2; pivoted++) {
        assert_ok(spica_factor_set_option(factor, "kind", pivoted ? "indefinite" : "spd"));
        assert_ok(refactor(factor, &a));
        assert_statistic_is(factor, "scheduler", "watching");
        assert_at_most(solve_error(factor, &a), 1e-15);
    }
    spica_factor_free(factor);
    spica_stop_workers();
    starpu_sched_ctx_delete(context);
    sparse_free(&a);
}

TEST(a_policy_that_holds_tasks_back_is_told_to_start)
{
    start_watching("graph_test");
    assert_non_null(watching.do_schedule);
    solve_watched(0, 1000);
}

TEST(priorities_keep_within_the_contexts_range)
{
    start_watching("eager");
    solve_watched(1 << 28, (1 << 28) + 7);
    assert_in_range(seen.least_level, 1 << 28, seen.most_level - 1);
    assert_at_most(seen.most_level, (1 << 28) + 7);
}

TEST(a_policy_sees_what_each_task_is)
{
    start_watching("eager");
    struct sparse a = model_problem("lap3d", 9);
    spica_factor *factor = empty_factor_of(&a, "tile=24 prune=30 workers=2");
    assert_ok(spica_factor_set_starpu_policy(factor, &watching));
    assert_ok(refactor(factor, &a));
    assert_statistic_is(factor, "scheduler", "watching");
    assert_at_most(fabs(seen.flops / statistic(factor, "amalgamated_flops") - 1), 0.05);
    assert_int_equal(seen.root, statistic(factor, "supernodes") - 1);
    assert_true(seen.root_priority < seen.top_priority && seen.all_predicted);
    assert_at_most(solve_error(factor, &a), 1e-15);
    spica_factor_free(factor);
    spica_stop_workers();
    sparse_free(&a);
}

#define HOSTED(test) cmocka_unit_test_setup_teardown(test, start_starpu, stop_starpu)

int main(void)
{
    setenv("STARPU_SILENT", "1", 1);
    setenv("STARPU_WORKERS_NOBIND", "1", 1);
    const struct CMUnitTest tests[] = {
        HOSTED(it_keeps_to_its_context_and_leaves_the_application_running),
        HOSTED(a_paused_starpu_works_for_the_call_and_is_paused_again),
        HOSTED(a_call_from_one_of_its_tasks_runs_on_that_worker),
        HOSTED(what_cannot_be_followed_is_refused),
        HOSTED(a_policy_that_holds_tasks_back_is_told_to_start),
        HOSTED(priorities_keep_within_the_contexts_range),
        cmocka_unit_test(a_policy_sees_what_each_task_is),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
