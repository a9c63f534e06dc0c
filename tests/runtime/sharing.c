/* Which devices a rank takes, and how much of their memory, with a stand-in for NVIDIA's driver. */
#include "runtime/nvidia.h"
#include "runtime/starpu/budget.h"
#include "runtime/starpu/selection.h"
#include "runtime/visible.h"
#include "tests/runtime/fake_driver.h"
#include "tests/support/problems.h"

static const struct inventory four_gpus = {.count[PROCESSOR_CUDA] = 4, .cuda_seen = 4};

static uint64_t hash_with(const char *variable, int count, int first)
{
    setenv("CUDA_VISIBLE_DEVICES", variable, 1);
    fake_driver = (struct fake_driver){.count = count, .first = first};
    return visible_devices_hash(true);
}

TEST(devices_are_told_apart_by_uuid_and_otherwise_by_the_launchers_variables)
{
    assert_int_not_equal(hash_with("0,1", 2, 0), hash_with("0,1", 2, 2));
    assert_int_not_equal(hash_with("0,1", 2, 0), hash_with("0,1", 1, 0));
    assert_int_equal(hash_with("0,1", 2, 2), hash_with("2,3", 2, 2));
    assert_int_equal(hash_with("0", 0, 0), hash_with("0", 0, 1));
    assert_int_not_equal(hash_with("0", 0, 0), hash_with("1", 0, 0));
}

TEST(ranks_take_devices_evenly_and_know_how_many_share_one)
{
    for (int ranks = 1; ranks <= 12; ranks++) {
        for (int all = 1; all <= FAKE_DEVICES; all++) {
            int users[FAKE_DEVICES] = {0};
            for (struct portion portion = {0, ranks}; portion.index < ranks; portion.index++)
                for (int d = 0; d < portion_count(portion, all); d++)
                    users[(portion_first(portion, all) + d) % all]++;
            const struct worker_request request = {.ranks = ranks, .any_cuda = true};
            const int sharers = selection_sharers(&request, PROCESSOR_CUDA, all);
            assert_int_equal(users[0], sharers);
            for (int d = 0; d < all; d++)
                assert_in_range(users[d], max32(1, sharers - 1), sharers);
        }
    }
    const struct worker_request two_each = {.count[PROCESSOR_CUDA] = 2, .ranks = 3};
    assert_int_equal(selection_sharers(&two_each, PROCESSOR_CUDA, 6), 1);
    assert_int_equal(selection_sharers(&two_each, PROCESSOR_CUDA, 4), 2);
}

TEST(a_busy_device_is_left_out_and_replaced_only_if_the_next_is_no_one_elses)
{
    enum { ALONE, AMONG_RANKS, NAMED };
    for (int way = ALONE; way <= NAMED; way++) {
        struct selection selection;
        const struct worker_request request = {.count[PROCESSOR_CUDA] = 2,
                                               .first[PROCESSOR_CUDA] = 2,
                                               .ranks = way == AMONG_RANKS ? 2 : 1,
                                               .names_devices = way == NAMED};
        fake_driver = (struct fake_driver){.count = 4, .busy = 1 << 2};
        selection_make(&selection, &request, &four_gpus);
        assert_int_equal(selection.count[PROCESSOR_CUDA], way == ALONE ? 2 : 1);
        assert_int_equal(selection.ids[PROCESSOR_CUDA][0], 3);
        assert_int_equal(selection.ids[PROCESSOR_CUDA][1], way == ALONE ? 0 : 3);
        assert_string_equal(selection.left_out[PROCESSOR_CUDA],
                            "cuda device 2 was left out: busy or unavailable");
        assert_true(nvidia_is_in_use() && fake_driver.references[1] == 0);
        selection_release(&selection);
        assert_false(nvidia_is_in_use());
    }
}

TEST(devices_that_the_environment_lists_are_left_to_starpu)
{
    struct selection selection;
    fake_driver = (struct fake_driver){.count = 4, .busy = 1};
    setenv("STARPU_WORKERS_CUDAID", "2 3", 1);
    selection_make(&selection, &(struct worker_request){.count[PROCESSOR_CUDA] = 2}, &four_gpus);
    unsetenv("STARPU_WORKERS_CUDAID");
    assert_true(selection.count[PROCESSOR_CUDA] == 2 && !selection.left_out[PROCESSOR_CUDA][0]);
    assert_false(nvidia_is_in_use());
    selection_release(&selection);
    assert_int_equal(fake_driver.references[0], 0);
}

TEST(no_device_is_opened_unless_one_is_wanted)
{
    struct selection selection;
    fake_driver = (struct fake_driver){.count = 4};
    selection_make(&selection, &(struct worker_request){0}, &four_gpus);
    assert_true(selection.count[PROCESSOR_CUDA] == 0 && !nvidia_is_in_use());
}

TEST(devices_beyond_starpus_limit_are_reported)
{
    struct selection selection;
    struct inventory eight_gpus = four_gpus;
    eight_gpus.cuda_seen = 8;
    fake_driver = (struct fake_driver){.count = 8};
    selection_make(&selection, &(struct worker_request){.count[PROCESSOR_CUDA] = 1}, &eight_gpus);
    assert_non_null(strstr(selection.left_out[PROCESSOR_CUDA], "4 of the 8"));
}

TEST(devices_that_only_the_driver_sees_are_reported)
{
    const struct worker_request request = {.count[PROCESSOR_CUDA] = 1};
    for (int count = 0; count < 2; count++) {
        struct selection selection;
        fake_driver = (struct fake_driver){.count = count};
        selection_make(&selection, &request, &(struct inventory){0});
        assert_int_equal(strstr(selection.left_out[PROCESSOR_CUDA], "too old") != NULL, count);
    }
}

/* The arguments are the limit, whether it is the process's own, the bytes held and free, and the
 * number of ranks. */
static void assert_budget(struct device_memory memory, double expected)
{
    assert_at_most(fabs(budget_of(memory) - expected), 1e-9);
}

TEST(the_budget_is_a_share_of_what_is_free)
{
    assert_budget((struct device_memory){90, false, 0, 100, 1}, 90);
    assert_budget((struct device_memory){90, false, 0, 100, 2}, 45);
    assert_budget((struct device_memory){90, false, 0, 20, 2}, 9);
    assert_budget((struct device_memory){90, false, 30, 20, 2}, 39);
    assert_budget((struct device_memory){90, false, 45, 55, 2}, 45);
    assert_budget((struct device_memory){90, false, 60, 0, 2}, 60);
    assert_budget((struct device_memory){90, false, 0, INFINITY, 3}, 30);
    assert_budget((struct device_memory){20, true, 0, 100, 2}, 20);
    assert_budget((struct device_memory){80, true, 0, 100, 2}, 45);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(devices_are_told_apart_by_uuid_and_otherwise_by_the_launchers_variables),
        cmocka_unit_test(ranks_take_devices_evenly_and_know_how_many_share_one),
        cmocka_unit_test(a_busy_device_is_left_out_and_replaced_only_if_the_next_is_no_one_elses),
        cmocka_unit_test(devices_that_the_environment_lists_are_left_to_starpu),
        cmocka_unit_test(no_device_is_opened_unless_one_is_wanted),
        cmocka_unit_test(devices_beyond_starpus_limit_are_reported),
        cmocka_unit_test(devices_that_only_the_driver_sees_are_reported),
        cmocka_unit_test(the_budget_is_a_share_of_what_is_free),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
