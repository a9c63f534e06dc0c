/* The breakdown of profiles that are small enough to work out by hand, and of real ones. */
#include "runtime/graph.h"
#include "tests/support/problems.h"

enum { X = 2, Y = 4 };

static void add(struct profile *profile, int worker, double start, double end, struct touch first,
                struct touch second)
{
    struct task_record *record = profile_add(profile, 2);
    if (!record)
        STOP_TEST("the test itself is out of memory");
    record->task = (spica_task){.worker = worker, .start = start, .end = end};
    record->touch[record->touches++] = first;
    if (second.data)
        record->touch[record->touches++] = second;
}

static void assert_breakdown(struct profile *profile, struct breakdown expected)
{
    struct breakdown found;
    assert_ok(profile_breakdown(profile, &found));
    assert_at_most(fabs(found.tasks - expected.tasks), 0);
    assert_at_most(fabs(found.runtime - expected.runtime), 0);
    assert_at_most(fabs(found.critical_path - expected.critical_path), 0);
    profile_clear(profile);
}

static const struct touch none = {0};

TEST(readers_overlap_and_a_writer_waits_for_all)
{
    struct profile profile = {0};
    add(&profile, 0, 0, 1, (struct touch){X, SHARING_NONE}, none);
    add(&profile, 0, 1, 3, (struct touch){X, SHARING_FREELY}, (struct touch){X, SHARING_FREELY});
    add(&profile, 1, 1.5, 5.5, (struct touch){X, SHARING_FREELY}, none);
    add(&profile, 0, 5.75, 6.75, (struct touch){X, SHARING_NONE}, none);
    assert_breakdown(&profile, (struct breakdown){8, 0.75, 6});
}

TEST(commuting_tasks_take_turns_as_they_become_ready)
{
    struct profile profile = {0};
    add(&profile, 0, 0, 4, (struct touch){Y, SHARING_NONE}, none);
    add(&profile, 0, 4, 5, (struct touch){Y, SHARING_FREELY}, (struct touch){X, SHARING_IN_TURN});
    add(&profile, 1, 0, 1, (struct touch){X, SHARING_IN_TURN}, none);
    add(&profile, 2, 1, 3, (struct touch){X, SHARING_IN_TURN}, none);
    assert_breakdown(&profile, (struct breakdown){8, 0, 5});
}

TEST(a_real_profile_adds_up)
{
    static const char *const runs[] = {"runtime=inline", "runtime=starpu workers=2",
                                       "runtime=starpu workers=2 kind=indefinite"};
    struct sparse a = model_problem("lap3d", 10);
    for (int r = 0; r < COUNT_OF(runs); r++) {
        char settings[128];
        double unknown;
        snprintf(settings, sizeof settings, "tile=24 prune=40 %s", runs[r]);
        spica_factor *factor = factor_of(&a, settings);
        assert_null(spica_factor_task(factor, 0));
        assert_status(spica_factor_statistic(factor, "task_s", &unknown), SPICA_ERROR_STATE);
        assert_ok(spica_factor_set_option(factor, "profile", "on"));
        assert_ok(refactor(factor, &a));
        double sum = 0, longest = 0;
        const spica_task *task;
        for (int64_t t = 0; (task = spica_factor_task(factor, t)); t++) {
            assert_true(0 <= task->start && task->end <= statistic(factor, "makespan_s"));
            sum += task->end - task->start;
            longest = fmax(longest, task->end - task->start);
        }
        const double path = statistic(factor, "critical_path_s");
        assert_true(sum == statistic(factor, "task_s"));
        if (!(longest < path && path < sum))
            STOP_TEST("with %s a path of %g s is not between %g and %g", runs[r], path, longest,
                      sum);
        assert_at_most(statistic(factor, "runtime_efficiency"), 1);
        assert_at_most(statistic(factor, "pipeline_efficiency"), 1);
        spica_factor_free(factor);
    }
    sparse_free(&a);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(readers_overlap_and_a_writer_waits_for_all),
        cmocka_unit_test(commuting_tasks_take_turns_as_they_become_ready),
        cmocka_unit_test(a_real_profile_adds_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
