/* The task flow itself, with a codelet made for the test. */
#include "base/status.h"
#include "config.h"
#include "runtime/runtime.h"
#include "tests/support/problems.h"

#include <stdatomic.h>

enum { CELLS = 100, TASKS = 20000 };

struct flow {
    double value[CELLS];
    struct data cell[CELLS];
    int32_t fail_at;
    atomic_int ran;
    int most_pending;
};

struct arguments {
    struct flow *flow;
    int32_t number;
};

/* Folds the other buffers into the first, in a way that depends on the order of the tasks. */
static void fold(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    double *first = call->buffer[0].a;
    for (int32_t i = 1; i < call->buffers; i++)
        *first = fmod(3 * *first + *call->buffer[i].a + arguments->number, 1000003);
    if (arguments->number == arguments->flow->fail_at)
        job_fail_at(call->job, FAIL(SPICA_ERROR_OVERFLOW, "task %d failed", arguments->number), 17);
    arguments->flow->ran++;
}

static const struct codelet codelet = {
    .type = TASK_UPDATE, .argument_bytes = sizeof(struct arguments), .cpu = fold};

static void submit(struct job *job, void *context)
{
    struct flow *flow = context;
    uint64_t seed = 3;
    for (int32_t t = 0; t < TASKS; t++) {
        const int32_t first = random_below(&seed, CELLS);
        task_declare((struct task_attributes){job, 0, .priority = random_below(&seed, 10)},
                     &codelet, (struct work){0});
        task_access(job, &flow->cell[first], COMMUTE);
        for (int32_t i = t % 1000 == 0 ? CELLS - 1 : 2; i > 0; i--)
            task_access(job, &flow->cell[(first + i) % CELLS], READ);
        task_submit(job, &(struct arguments){flow, t});
        flow->most_pending = max32(flow->most_pending, t + 1 - flow->ran);
    }
}

static spica_status run(struct flow *flow, enum runtime runtime, int workers,
                        struct job_report *report)
{
    struct job_settings settings = {
        .runtime = runtime, .workers.count[PROCESSOR_CPU] = workers, .top_priority = 9};
    assert_ok(kernels_select(KERNELS_PORTABLE, &settings.kernels));
    for (int i = 0; i < CELLS; i++)
        flow->cell[i] = data_array(&flow->value[i], 1, sizeof(double));
    const spica_status status = job_run(&settings, submit, flow, report);
    for (int i = 0; i < CELLS; i++)
        data_unregister(&flow->cell[i]);
    return status;
}

TEST(each_runtime_keeps_the_serial_order_and_a_bounded_window)
{
    static struct flow serial = {.fail_at = -1}, parallel;
    struct job_report report;
    assert_ok(run(&serial, RUNTIME_INLINE, 1, &report));
    for (enum runtime runtime = RUNTIME_STARPU; runtime <= RUNTIME_STARPU + SPICA_HAVE_OPENMP;
         runtime++) {
        parallel = (struct flow){.fail_at = -1};
        assert_ok(run(&parallel, runtime, 2, &report));
        assert_int_equal(report.runtime, runtime);
        assert_string_equal(report.scheduler, runtime == RUNTIME_STARPU ? "lws" : "none");
        assert_int_equal(report.workers[PROCESSOR_CPU], 2);
        assert_int_equal(report.tasks[PROCESSOR_CPU], TASKS);
        assert_int_equal(parallel.ran, TASKS);
        assert_memory_equal(serial.value, parallel.value, sizeof serial.value);
        assert_at_most(parallel.most_pending, 2 * 1024);
    }
}

TEST(a_failure_skips_the_rest_and_reaches_the_caller)
{
    for (enum runtime runtime = RUNTIME_STARPU; runtime <= RUNTIME_INLINE; runtime++) {
        static struct flow flow;
        flow = (struct flow){.fail_at = 500};
        struct job_report report;
        set_message("none");
        assert_status(run(&flow, runtime, 3, &report), SPICA_ERROR_OVERFLOW);
        assert_message_has("task 500 failed");
        assert_int_equal(report.failed_column, 17);
        assert_at_most(flow.ran, 1000);
    }
}

TEST(every_scheduler_and_worker_count_solves_with_one_factor)
{
    struct sparse a = model_problem("lap3d", 7);
    spica_factor *factor = factor_of(&a, "runtime=starpu tile=24 prune=30");
    for (int i = 0; runtime_scheduler(i); i++) {
        const char workers[] = {(char)('1' + i % 3), '\0'};
        assert_ok(spica_factor_set_option(factor, "scheduler", runtime_scheduler(i)));
        assert_ok(spica_factor_set_option(factor, "workers", workers));
        assert_ok(refactor(factor, &a));
        assert_statistic_is(factor, "scheduler", runtime_scheduler(i));
        assert_statistic_is(factor, "workers", workers);
        assert_at_most(solve_error(factor, &a), 1e-15);
    }
    assert_true(spica_factor_set_option(factor, "scheduler", "modular-gemm") < 0);
    spica_factor_free(factor);
    sparse_free(&a);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_runtime_keeps_the_serial_order_and_a_bounded_window),
        cmocka_unit_test(a_failure_skips_the_rest_and_reaches_the_caller),
        cmocka_unit_test(every_scheduler_and_worker_count_solves_with_one_factor),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
