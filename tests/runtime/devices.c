/* Whole systems on one and two OpenCL devices, each with a memory of its own. PoCL makes them of
 * the CPU. */
#include "base/store.h"
#include "kernels/device/driver.h"
#include "perfmodels/stored.h"
#include "runtime/starpu/workers.h"
#include "spica/starpu.h"
#include "tests/support/problems.h"

#include <dirent.h>

/* Mixed comes first, since dmda holds against a device the time predicted for forced tasks. */
enum placement { MIXED, FORCED, CRAMPED };

static struct scenario {
    const char *scheduler;
    int devices;
    enum placement placement;
    char name[64];
} scenarios[(SANITIZED ? 1 : 3) * 2 * 3]; /* sanitizers see our code, which one scheduler covers */

static char home[] = "spica-XXXXXX";

/* A problem, with its results on the CPU alone in a reproducible mode. */
static struct problem {
    struct sparse a;
    int inertia[3];
    const char *plan;
    struct digests digests;
} problems[3];
enum { DEFINITE, INDEFINITE, LARGE };

static const char *joined(const char *first, const char *second, const char *third)
{
    static char text[256];
    snprintf(text, sizeof text, "%s %s %s", first, second, third);
    return text;
}

/* Stores a model by which every other type of task costs a device nothing, and the rest an age. */
static void favour_some_types(void)
{
    spica_factor *factor = factor_of(&problems[DEFINITE].a, "opencl=1 workers=1");
    const int worker = starpu_worker_get_by_type(STARPU_OPENCL_WORKER, 0);
    struct processor processors[] = {*device_processor(device_worker(worker)->device),
                                     host_processor("portable")};
    spica_factor_free(factor);
    spica_stop_workers();
    for (int i = 0; i < 3; i++) {
        struct calibration calibration = {0};
        for (int type = 0; type < TASK_TYPES; type++) {
            calibration.samples[type] = 1;
            calibration.task[type].fixed = i == 2 ? 0.02 : type % 2 ? 1e-9 : 900;
        }
        assert_ok(calibration_write(&processors[i / 2], i == 1, &calibration));
    }
}

static int set_up(void **state)
{
    (void)state;
    if (!mkdtemp(home))
        return -1;
    setenv("SPICA_HOME", home, 1);
    setenv("STARPU_OPENCL_ONLY_ON_CPUS", "1", 1);
    setenv("POCL_DEVICES", "pthread pthread", 1);
    uint64_t seed = 5;
    problems[DEFINITE] =
        (struct problem){.a = model_problem("lap3d", 8), .plan = "tile=40 prune=60"};
    problems[LARGE] = (struct problem){.a = model_problem("solid", 9), .plan = "tile=88 prune=150"};
    problems[INDEFINITE].a =
        random_indefinite(&seed, 240, TINY_DIAGONAL, problems[INDEFINITE].inertia);
    problems[INDEFINITE].plan = "tile=32 prune=20 ordering=amd scaling=none";
    for (struct problem *p = problems; p < problems + COUNT_OF(problems); p++) {
        p->inertia[0] = p == &problems[INDEFINITE] ? p->inertia[0] : p->a.n;
        p->digests = digests_of(&p->a, joined(p->plan, "reproducible=ordered runtime=inline", ""));
    }
    favour_some_types();
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    spica_stop_workers();
    for (int p = 0; p < COUNT_OF(problems); p++)
        sparse_free(&problems[p].a);
    remove_tree(home);
    return 0;
}

/* A bit for each type of task that ran on a kind of processor. */
static unsigned types_on(const spica_factor *factor, const char *kind)
{
    unsigned types = 0;
    const spica_task *task;
    for (int64_t t = 0; (task = spica_factor_task(factor, t)); t++)
        for (int type = 0; type < TASK_TYPES; type++)
            if (strcmp(task->type, task_name(type)) == 0 && strcmp(task->device, kind) == 0)
                types |= 1U << type;
    return types;
}

static void check_placement(const struct scenario *scenario, const spica_factor *factor,
                            bool definite, bool ordered)
{
    const unsigned cholesky = (1U << TASK_PIVOT) - 1;
    const unsigned ldlt =
        1U << TASK_INIT | 1U << TASK_UPDATE | 1U << TASK_APPLY | 1U << TASK_RESTORE |
        1U << TASK_EXTEND_ADD |
        (ordered || scenario->placement == MIXED ? 0 : 1U << TASK_PIVOTED_SUBTREE);
    const unsigned capable = definite ? cholesky : ldlt;
    const unsigned on_devices = types_on(factor, "opencl"), on_cpu = types_on(factor, "cpu");
    assert_int_equal(statistic(factor, "opencl"), scenario->devices);
    assert_true(statistic(factor, "tasks_opencl") > 0);
    assert_true(statistic(factor, "moved_mb") > 0);
    if (scenario->placement == FORCED) {
        assert_int_equal(on_devices, capable);
        assert_int_equal(on_cpu & capable, 0);
    } else if (scenario->placement == MIXED) {
        assert_int_not_equal(on_cpu & capable, 0);
        if (strcmp(scenario->scheduler, "lws") != 0)
            assert_int_equal(on_devices, capable & 0xAAAAAAAA);
    } else if (definite) {
        assert_true(statistic(factor, "actual_entries") * sizeof(double) > scenario->devices << 20);
    }
}

static void solve_in(void **state)
{
    const struct scenario *scenario = *state;
    static const char *const placements[] = {[FORCED] = "offload=all",
                                             [MIXED] = "kernels=portable",
                                             [CRAMPED] = "offload=all device_memory=1"};
    char settings[128];
    snprintf(settings, sizeof settings, "workers=1 profile=on opencl=%d scheduler=%s %s",
             scenario->devices, scenario->scheduler, placements[scenario->placement]);
    for (int run = 0; run < 4; run++) {
        const bool definite = run / 2 == 0, ordered = run % 2;
        const struct problem *p = &problems[!definite                        ? INDEFINITE
                                            : scenario->placement == CRAMPED ? LARGE
                                                                             : DEFINITE];
        spica_factor *factor =
            factor_of(&p->a, joined(p->plan, settings, ordered ? "reproducible=ordered" : ""));
        check_placement(scenario, factor, definite, ordered);
        assert_inertia(factor, p->inertia, settings);
        assert_at_most(solve_error(factor, &p->a), 1e-15);
        assert_at_most(statistic(factor, "refinement_steps"), 2);
        const struct digests digests = digests_from(factor, &p->a);
        assert_true(!ordered || same_digests(&digests, &p->digests));
        spica_factor_free(factor);
    }
}

static const char forced[] = "workers=1 opencl=2 offload=all";

static void scale(struct sparse *a, double by)
{
    for (int64_t e = 0; e < a->start[a->n]; e++)
        a->value[e] *= by;
}

TEST(large_products_go_to_the_library)
{
    _Static_assert(2 * 144 * 144 * 144 >= LEAST_LIBRARY_FLOPS, "the tiles are too small");
    uint64_t seed = 8;
    struct sparse a = random_definite(&seed, 3 * 144, 20);
    spica_factor *factor =
        factor_of(&a, joined("tile=144 nemin=432 prune=off refine=0", forced, ""));
    assert_int_equal(statistic(factor, "supernodes"), 1);
    assert_at_most(solve_error(factor, &a), 1e-14);
    spica_factor_free(factor);
    sparse_free(&a);
}

TEST(no_device_keeps_stale_values)
{
    for (int kind = DEFINITE; kind <= INDEFINITE; kind++) {
        struct problem *p = &problems[kind];
        spica_factor *factor = factor_of(&p->a, joined(p->plan, forced, "refine=0"));
        for (int round = 0; round < 3; round++) {
            const bool on_host = round == 1;
            scale(&p->a, round == 2 ? 0.25 : 2);
            assert_ok(spica_factor_set_option(factor, "opencl", on_host ? "0" : "2"));
            assert_ok(spica_factor_set_option(factor, "runtime", on_host ? "inline" : "auto"));
            assert_ok(refactor(factor, &p->a));
            assert_ok(spica_factor_set_option(factor, "opencl", "2"));
            assert_ok(spica_factor_set_option(factor, "runtime", "auto"));
            assert_at_most(solve_error(factor, &p->a), 1e-12);
        }
        spica_factor_free(factor);
    }
}

TEST(a_pivot_that_fails_on_a_device_is_named)
{
    struct problem *p = &problems[DEFINITE];
    spica_factor *factor = empty_factor_of(&p->a, joined(p->plan, forced, "kind=spd"));
    for (int32_t bad = 0; bad < p->a.n; bad += 73) {
        int64_t column;
        p->a.value[p->a.start[bad]] *= -1;
        assert_status(refactor(factor, &p->a), SPICA_ERROR_NOT_DEFINITE);
        p->a.value[p->a.start[bad]] *= -1;
        assert_ok(spica_factor_failed_column(factor, &column));
        assert_int_equal(column, bad);
    }
    assert_ok(refactor(factor, &p->a));
    assert_at_most(solve_error(factor, &p->a), 1e-15);
    spica_factor_free(factor);
}

static void assert_same_bits(const struct sparse *a, const char *settings)
{
    const struct digests expected = digests_of(a, joined(settings, "runtime=inline", ""));
    spica_factor *factor = factor_of(a, joined(settings, forced, ""));
    const struct digests digests = digests_from(factor, a);
    if (!same_digests(&digests, &expected))
        STOP_TEST("the bits differ with \"%s\"", settings);
    assert_int_equal(statistic(factor, "tasks_opencl") > 0, !strstr(settings, "blas"));
    spica_factor_free(factor);
}

TEST(every_reproducible_mode_and_pivoting_gives_the_bits_of_the_cpu)
{
    static const char *const methods[] = {"aptp", "tpp", "strict", "relaxed"};
    assert_same_bits(&problems[DEFINITE].a, "tile=40 prune=60 reproducible=extended");
    assert_same_bits(&problems[DEFINITE].a, "tile=40 prune=60 reproducible=ordered kernels=blas");
    uint64_t seed = 8;
    for (enum hardship hardship = 0; hardship < HARDSHIPS; hardship++) {
        int inertia[3];
        char settings[128];
        struct sparse a = random_indefinite(&seed, 200, hardship, inertia);
        snprintf(settings, sizeof settings, "tile=24 prune=10 reproducible=ordered pivoting=%s",
                 methods[hardship % COUNT_OF(methods)]);
        assert_same_bits(&a, settings);
        sparse_free(&a);
    }
}

TEST(missing_devices_are_an_error)
{
    spica_factor *factor = empty_factor_of(&problems[DEFINITE].a, "opencl=3");
    assert_status(refactor(factor, &problems[DEFINITE].a), SPICA_ERROR_RESOURCE);
    assert_message_has("opencl is 3, but StarPU has 2");
    assert_ok(spica_factor_set_option(factor, "opencl", "0"));
    assert_ok(spica_factor_set_option(factor, "cuda", "1000"));
    assert_status(refactor(factor, &problems[DEFINITE].a), SPICA_ERROR_RESOURCE);
    assert_message_has("cuda is 1000");
    spica_factor_free(factor);
}

static char *stored_buses(char *name, size_t *bytes)
{
    DIR *folder = opendir(home);
    name[0] = 0;
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        if (strncmp(entry->d_name, "buses-", 6) == 0)
            snprintf(name, 256, "%s", entry->d_name);
    if (folder)
        closedir(folder);
    char *contents = store_read(name, bytes);
    if (!contents)
        STOP_TEST("no measurements of the buses are stored");
    return contents;
}

TEST(the_buses_are_measured_once_and_again_if_the_file_is_damaged)
{
    char name[256];
    size_t bytes, later_bytes;
    char *first = stored_buses(name, &bytes);
    for (int damaged = 0; damaged < 2; damaged++) {
        spica_stop_workers();
        if (damaged)
            assert_ok(store_write(name, first, bytes /= 2));
        spica_factor_free(factor_of(&problems[DEFINITE].a, forced));
        char *later = stored_buses(name, &later_bytes);
        assert_int_equal(later_bytes != bytes || memcmp(first, later, bytes) != 0, damaged);
        free(later);
    }
    free(first);
}

TEST(the_devices_of_the_applications_starpu_serve_too)
{
    struct starpu_conf conf;
    spica_stop_workers();
    setenv("STARPU_HOME", home, 1);
    setenv("STARPU_SILENT", "1", 1);
    starpu_conf_init(&conf);
    conf.ncpus = 1;
    conf.nopencl = 2;
    conf.ncuda = conf.catch_signals = 0;
    assert_int_equal(starpu_init(&conf), 0);
    struct problem *p = &problems[DEFINITE];
    spica_factor *factor =
        empty_factor_of(&p->a, joined(p->plan, "opencl=1 offload=all profile=on", ""));
    assert_status(refactor(factor, &p->a), SPICA_ERROR_ARGUMENT);
    assert_ok(spica_factor_set_starpu_context(factor, 0));
    assert_ok(refactor(factor, &p->a));
    for (int64_t t = 0; spica_factor_task(factor, t); t++)
        assert_int_equal(spica_factor_task(factor, t)->worker,
                         starpu_worker_get_by_type(STARPU_OPENCL_WORKER, 0));
    assert_at_most(solve_error(factor, &p->a), 1e-15);
    spica_stop_workers();
    starpu_shutdown();
    assert_ok(spica_factor_set_starpu_context(factor, SPICA_STARPU_NO_CONTEXT));
    assert_at_most(solve_error(factor, &p->a), 1e-15);
    spica_factor_free(factor);
}

/* An argument is a pattern for the names of the tests to run. */
int main(int argc, char **argv)
{
    cmocka_set_test_filter(argc > 1 ? argv[1] : "*");
    static const char *const schedulers[] = {"dmdas", "lws", "dmda"};
    static const char *const placements[] = {"mixed", "forced", "cramped"};
    struct CMUnitTest tests[COUNT_OF(scenarios) + 7] = {
        [COUNT_OF(scenarios)] = cmocka_unit_test(no_device_keeps_stale_values),
        cmocka_unit_test(a_pivot_that_fails_on_a_device_is_named),
        cmocka_unit_test(every_reproducible_mode_and_pivoting_gives_the_bits_of_the_cpu),
        cmocka_unit_test(large_products_go_to_the_library),
        cmocka_unit_test(missing_devices_are_an_error),
        cmocka_unit_test(the_buses_are_measured_once_and_again_if_the_file_is_damaged),
        cmocka_unit_test(the_devices_of_the_applications_starpu_serve_too),
    };
    for (int s = 0; s < COUNT_OF(scenarios); s++) {
        struct scenario *scenario = &scenarios[s];
        *scenario = (struct scenario){schedulers[s / 6], 1 + s / 3 % 2, s % 3, ""};
        snprintf(scenario->name, sizeof scenario->name, "%s_on_%d_under_%s", placements[s % 3],
                 scenario->devices, scenario->scheduler);
        tests[s] = (struct CMUnitTest){scenario->name, solve_in, .initial_state = scenario};
    }
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
