/* Cholesky with tiled nodes that devices own or are dealt, on three OpenCL devices. Stored models
 * make the analysis take them for GPUs that are fast or slow at small fronts. */
#include "lib/factor/factor.h"
#include "perfmodels/stored.h"
#include "runtime/starpu/workers.h"
#include "tests/support/problems.h"

#define ON_THREE "workers=2 opencl=3 kind=spd profile=on tile=56 "

static char home[] = "spica-XXXXXX";
static struct processor device;
static struct sparse a;

static int set_up(void **state)
{
    (void)state;
    if (!mkdtemp(home) || setenv("SPICA_HOME", home, 1))
        return -1;
    setenv("STARPU_OPENCL_ONLY_ON_CPUS", "1", 1);
    setenv("POCL_DEVICES", "pthread pthread pthread", 1);
    a = model_problem("solid", 9);
    spica_factor_free(empty_factor_of(&a, ON_THREE));
    const int worker = starpu_worker_get_by_type(STARPU_OPENCL_WORKER, 0);
    device = *device_processor(device_worker(worker)->device);
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    spica_stop_workers();
    sparse_free(&a);
    remove_tree(home);
    return 0;
}

/* Makes the devices so many times faster than a core: at subtrees, and at all else. */
static void set_speeds(double at_subtrees, double at_others)
{
    const struct kernels *kernels;
    assert_ok(kernels_select(KERNELS_AUTO, &kernels));
    const struct processor core = host_processor(kernels->name);
    struct calibration slow = {0}, fast = {0};
    for (int type = 0; type < TASK_TYPES; type++) {
        slow.samples[type] = fast.samples[type] = 1;
        slow.task[type].fixed = 1e-3;
        fast.task[type].fixed = 1e-3 / (type == TASK_SUBTREE ? at_subtrees : at_others);
    }
    spica_stop_workers();
    assert_ok(calibration_write(&core, false, &slow));
    assert_ok(calibration_write(&device, false, &fast));
}

struct census {
    int owned_subtrees, owned_nodes, dealt;
};

static struct census census_of(const spica_factor *factor)
{
    const struct plan *plan = &factor->analysis->plan;
    struct census census = {0};
    for (const struct unit *unit = plan->unit; unit < plan->unit + plan->units; unit++) {
        census.owned_subtrees += unit->pruned && is_owned(unit);
        census.owned_nodes += !unit->pruned && is_owned(unit);
        census.dealt += is_dealt(unit);
    }
    return census;
}

static void scale_values(double by)
{
    for (int64_t e = 0; e < a.start[a.n]; e++)
        a.value[e] *= by;
}

/* Other values come first, so that a stale copy or partial sum would show. No refinement may make
 * up for a poor factor. */
static void assert_refactors(spica_factor *factor)
{
    assert_ok(spica_factor_set_option(factor, "refine", "0"));
    scale_values(2);
    assert_ok(refactor(factor, &a));
    scale_values(0.5);
    assert_ok(refactor(factor, &a));
    assert_at_most(solve_error(factor, &a), 1e-14);
}

/* The number of tasks of a type on a kind of processor. */
static int tasks_of(const spica_factor *factor, const char *type, const char *kind)
{
    int count = 0;
    const spica_task *task;
    for (int64_t t = 0; (task = spica_factor_task(factor, t)); t++)
        count += strcmp(task->type, type) == 0 && strcmp(task->device, kind) == 0;
    return count;
}

/* All that an owned node solves and updates runs on its one device. */
static void assert_owners_keep_their_nodes(const spica_factor *factor)
{
    const struct plan *plan = &factor->analysis->plan;
    const int first_device = starpu_worker_get_by_type(STARPU_OPENCL_WORKER, 0);
    const spica_task *task;
    for (int64_t t = 0; (task = spica_factor_task(factor, t)); t++)
        for (const struct unit *unit = plan->unit; unit < plan->unit + plan->units; unit++)
            if (is_owned(unit) && task->node == unit->nodes.end - 1 &&
                (strcmp(task->type, "solve") == 0 || strstr(task->type, "update")))
                assert_int_equal(task->worker, first_device + unit->device);
}

TEST(cores_take_the_subtrees_and_devices_the_nodes)
{
    set_speeds(0.1, 40);
    spica_factor *factor = empty_factor_of(&a, ON_THREE);
    const struct census census = census_of(factor);
    assert_true(census.owned_subtrees == 0 && census.owned_nodes >= 3 && census.dealt > 0);
    assert_refactors(factor);
    assert_owners_keep_their_nodes(factor);
    assert_true(tasks_of(factor, "subtree", "cpu") > 0);
    assert_true(tasks_of(factor, "extend_add", "opencl") > 0);
    assert_int_equal(tasks_of(factor, "update", "cpu"), 0);

    int64_t column;
    a.value[a.start[a.n / 2]] *= -1;
    assert_status(refactor(factor, &a), SPICA_ERROR_NOT_DEFINITE);
    a.value[a.start[a.n / 2]] *= -1;
    assert_ok(spica_factor_failed_column(factor, &column));
    assert_int_equal(column, a.n / 2);
    assert_refactors(factor);
    spica_factor_free(factor);
}

TEST(a_chosen_scheduler_places_the_nodes_that_are_dealt)
{
    set_speeds(0.1, 40);
    spica_factor *factor = empty_factor_of(&a, ON_THREE "scheduler=lws");
    assert_refactors(factor);
    assert_owners_keep_their_nodes(factor);
    assert_true(tasks_of(factor, "update", "cpu") > 0);
    spica_factor_free(factor);
}

TEST(the_plan_serves_other_workers_and_pivoting)
{
    static const char *const changes[][2] = {
        {"opencl", "2"}, {"device_memory", "1"}, {"opencl", "0"}, {"kind", "indefinite"}};
    set_speeds(0.1, 40);
    spica_factor *factor = empty_factor_of(&a, ON_THREE);
    for (int c = 0; c < COUNT_OF(changes); c++) {
        assert_ok(spica_factor_set_option(factor, changes[c][0], changes[c][1]));
        assert_refactors(factor);
    }
    spica_factor_free(factor);
}

TEST(the_nodes_above_owned_subtrees_are_dealt)
{
    set_speeds(40, 40);
    spica_factor *factor = empty_factor_of(&a, ON_THREE);
    assert_true(census_of(factor).owned_subtrees >= 3 && census_of(factor).dealt > 0);
    assert_refactors(factor);
    assert_true(tasks_of(factor, "extend_add", "opencl") > 0);
    spica_factor_free(factor);
}

enum { KEPT = 70 };

/* The Schur complement on some variables that are spread over the mesh. */
static void complement_with(const char *settings, double *c)
{
    int32_t kept[KEPT];
    for (int32_t k = 0; k < KEPT; k++)
        kept[k] = k * (a.n / KEPT);
    const spica_matrix view = sparse_view(&a);
    spica_options *options = options_of(settings);
    spica_analysis *analysis;
    spica_factor *factor;
    assert_ok(spica_options_set_schur(options, KEPT, kept));
    assert_ok(spica_analyse(&view, options, &analysis));
    assert_ok(spica_factor_create(analysis, NULL, &factor));
    assert_int_equal(census_of(factor).owned_nodes > 0, strcmp(settings, ON_THREE) == 0);
    assert_ok(refactor(factor, &a));
    assert_ok(spica_schur_complement(factor, c, KEPT));
    spica_factor_free(factor);
    spica_analysis_free(analysis);
    spica_options_free(options);
}

TEST(a_schur_block_gets_the_partial_sums)
{
    static double found[KEPT * KEPT], expected[KEPT * KEPT];
    set_speeds(0.1, 40);
    complement_with(ON_THREE, found);
    complement_with("runtime=inline", expected);
    for (int e = 0; e < KEPT * KEPT; e++)
        assert_at_most(fabs(found[e] - expected[e]), 1e-12 * expected[0]);
}

TEST(the_selected_inverse_reads_tall_tiles)
{
    set_speeds(0.1, 40);
    spica_factor *on_devices = factor_of(&a, ON_THREE), *on_host = factor_of(&a, "runtime=inline");
    double *found = test_memory(a.n, sizeof *found), *expected = test_memory(a.n, sizeof *expected);
    assert_ok(spica_factor_inverse_diagonal(on_devices, found));
    assert_ok(spica_factor_inverse_diagonal(on_host, expected));
    for (int32_t i = 0; i < a.n; i++)
        assert_at_most(fabs(found[i] / expected[i] - 1), 1e-11);
    free(found);
    free(expected);
    spica_factor_free(on_devices);
    spica_factor_free(on_host);
}

/* The owner of a dense root with many leaves, beside two cores that are each 40 times slower. */
static int owner_of_hub(int32_t leaves)
{
    struct tree tree = {.nodes = leaves + 1, .node = test_memory(leaves + 1, sizeof *tree.node)};
    struct owner *owner = test_memory(tree.nodes, sizeof *owner);
    for (int32_t s = 0; s < leaves; s++)
        tree.node[s] = (struct node){s, 1, 2, leaves, -1, s + 1 < leaves ? s + 1 : -1, .depth = 1};
    tree.node[leaves] = (struct node){leaves, 1000, 1000, -1, 0, .next_sibling = -1};
    assert_ok(plan_owners(
        &tree,
        &(struct plan_request){.owners = {.count = 1, .task_bytes = 1e9, .speed = 40}, .cores = 2},
        owner));
    const int found = owner[leaves].device;
    free(tree.node);
    free(owner);
    return found;
}

TEST(no_device_owns_a_hub_whose_children_would_take_turns_for_long)
{
    assert_int_equal(owner_of_hub(100), 0);
    assert_int_equal(owner_of_hub(50000), ANY_DEVICE);
}

TEST(devices_that_the_cores_rival_own_nothing)
{
    set_speeds(0.1, 1);
    spica_factor *factor = empty_factor_of(&a, ON_THREE);
    const struct census census = census_of(factor);
    assert_int_equal(census.owned_subtrees + census.owned_nodes + census.dealt, 0);
    spica_factor_free(factor);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cores_take_the_subtrees_and_devices_the_nodes),
        cmocka_unit_test(a_chosen_scheduler_places_the_nodes_that_are_dealt),
        cmocka_unit_test(the_plan_serves_other_workers_and_pivoting),
        cmocka_unit_test(the_nodes_above_owned_subtrees_are_dealt),
        cmocka_unit_test(a_schur_block_gets_the_partial_sums),
        cmocka_unit_test(the_selected_inverse_reads_tall_tiles),
        cmocka_unit_test(no_device_owns_a_hub_whose_children_would_take_turns_for_long),
        cmocka_unit_test(devices_that_the_cores_rival_own_nothing),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
