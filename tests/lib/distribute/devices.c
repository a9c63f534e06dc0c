/* Ranks with OpenCL devices, which PoCL makes of the CPU. */
#include "tests/lib/distribute/ranks.h"

#include <starpu.h>

static void check_on_devices(const struct sparse *a, const char *plan)
{
    char settings[256];
    snprintf(settings, sizeof settings, "%s reproducible=ordered", plan);
    const struct digests expected = digests_of(a, settings);
    for (int ordered = 0; ordered < 2; ordered++) {
        snprintf(settings, sizeof settings, "%s opencl=1 workers=1 offload=all reproducible=%s",
                 plan, ordered ? "ordered" : "off");
        spica_factor *factor = factor_on(MPI_COMM_WORLD, a, settings);
        assert_true(statistic(factor, "tasks_opencl") > statistic(factor, "tasks") / 2);
        assert_true(statistic(factor, "sent_mb") > 0);
        const int worker = starpu_worker_get_by_type(STARPU_OPENCL_WORKER, 0);
        assert_int_equal(starpu_worker_get_devid(worker), rank % 2);
        const struct digests got = digests_on(MPI_COMM_WORLD, factor, a);
        assert_true(!ordered || same_digests(&got, &expected));
        spica_factor_free(factor);
    }
}

TEST(cholesky_runs_on_each_ranks_own_device)
{
    struct sparse a = model_problem("lap3d", 7);
    check_on_devices(&a, "tile=24 prune=60 runtime=auto");
    spica_factor *factor = empty_factor_on(
        MPI_COMM_WORLD, &a, "tile=24 prune=60 opencl=1 workers=1 offload=all kind=spd");
    int64_t column;
    a.value[a.start[100]] = -1;
    assert_status(refactor_on(MPI_COMM_WORLD, factor, &a), SPICA_ERROR_NOT_DEFINITE);
    assert_ok(spica_factor_failed_column(factor, &column));
    assert_int_equal(column, 100);
    spica_factor_free(factor);
    sparse_free(&a);
}

TEST(so_does_ldlt)
{
    uint64_t seed = 5;
    int inertia[3];
    struct sparse a = random_indefinite(&seed, 160, TINY_DIAGONAL, inertia);
    check_on_devices(&a, "tile=32 prune=20 ordering=amd scaling=none");
    sparse_free(&a);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cholesky_runs_on_each_ranks_own_device),
        cmocka_unit_test(so_does_ldlt),
    };
    setenv("STARPU_OPENCL_ONLY_ON_CPUS", "1", 1);
    setenv("POCL_DEVICES", "pthread pthread", 1);
    ranks_begin(MPI_THREAD_SERIALIZED);
    return ranks_end(cmocka_run_group_tests(tests, NULL, NULL));
}
