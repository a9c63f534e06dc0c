/* The device that only prices its work. No memory stands behind any address here. */
#include "perfmodels/dry.h"

#include "tests/support/problems.h"

/* Prices that are far enough apart to tell in a sum. */
static const struct model library = {.task = {[TASK_UPDATE] = {1e9, 1, 0, 0},
                                              [TASK_SOLVE] = {2e9, 0, 0, 1},
                                              [TASK_FACTORIZE] = {4e9, 0, 0, 0}}};
static const struct model own = {.task = {[TASK_UPDATE] = {1e10, 3, 1, 0},
                                          [TASK_FACTORIZE] = {0, 12, 0, 0},
                                          [TASK_SUBTREE] = {1e10, 5, 0, 7}}};

enum { MOST_TILES = 3, SPACING = 1 << 28 };

static struct dry_device dry;
static struct binding bindings[MOST_TILES];

// NOLINTBEGIN(performance-no-int-to-ptr)
static struct tile tile_at(int slot, int32_t order, int32_t first_row, int32_t first_column)
{
    void *address = (void *)(UINTPTR_MAX / 4 + 1 + (uintptr_t)slot * SPACING);
    bindings[slot] = (struct binding){address, SPACING, address, 0};
    return (struct tile){{address}, order, order, order, first_row, first_column};
}
// NOLINTEND(performance-no-int-to-ptr)

static void begin(bool exact)
{
    dry_open(&dry, &library, &own);
    device_begin(&dry.device, bindings, MOST_TILES, exact);
}

static void assert_priced(int64_t launches, double seconds)
{
    assert_ok(device_end(&dry.device));
    assert_int_equal(device_use_of(&dry.device).launches, launches);
    assert_at_most(fabs(dry_seconds(&dry, TASK_SUBTREE, (struct work){1e6, 0, 10}) - seconds), 0);
}

static void update(int32_t n, bool exact)
{
    const struct tile a = tile_at(0, n, 2 * n, 0), b = tile_at(1, n, n, 0);
    const struct tile c = tile_at(2, n, 2 * n, n);
    begin(exact);
    device_update(&dry.device, &(struct update){tile_span(&a), tile_span(&b), .c = &c});
}

TEST(an_update_takes_the_calls_that_it_makes)
{
    update(256, false);
    assert_priced(1, 1e9 + 2 * pow(256, 3));
    update(2 * CUDA_PIECE, false);
    assert_priced(8, 8e9 + 2 * pow(2 * CUDA_PIECE, 3));
    update(256, true);
    assert_priced(1, 1e10 + 3 * 2 * pow(256, 3) + 4 * pow(256, 2));
}

TEST(a_single_group_is_slower)
{
    update(BLOCK, false);
    assert_priced(1, 1e10 + 12 * 2 * pow(BLOCK, 3) + 4 * pow(BLOCK, 2));
}

TEST(a_solve_is_priced_by_its_columns)
{
    const struct tile l = tile_at(0, 256, 0, 0), b = tile_at(1, 256, 256, 0);
    begin(false);
    device_solve(&dry.device, &l, &b);
    assert_priced(1, 2e9 + 256);
}

TEST(a_kernel_that_walks_the_tree_takes_the_rest_of_the_task)
{
    update(BLOCK, false);
    const double before = dry.seconds;
    assert_ok(
        dry.device.driver->launch(&dry.device, &(struct launch){KERNEL_FRONTS, .groups = {1, 1}}));
    assert_priced(1, before + 1e10 + 5 * (1e6 - 2 * pow(BLOCK, 3)) + 7 * 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_update_takes_the_calls_that_it_makes),
        cmocka_unit_test(a_single_group_is_slower),
        cmocka_unit_test(a_solve_is_priced_by_its_columns),
        cmocka_unit_test(a_kernel_that_walks_the_tree_takes_the_rest_of_the_task),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
