/* Inside an application that has started StarPU-MPI, and goes on using it. */
#include "tests/lib/distribute/ranks.h"

#include <starpu_mpi.h>

static char home[] = "spica-XXXXXX";

static void pass_a_token(int token)
{
    int value = rank == 0 ? token : 0;
    starpu_data_handle_t handle;
    MPI_Status status;
    starpu_variable_data_register(&handle, STARPU_MAIN_RAM, (uintptr_t)&value, sizeof value);
    if (rank > 0)
        starpu_mpi_recv(handle, rank - 1, 4, MPI_COMM_WORLD, &status);
    if (rank + 1 < ranks)
        starpu_mpi_send(handle, rank + 1, 4, MPI_COMM_WORLD);
    starpu_data_unregister(handle);
    assert_int_equal(value, token);
}

TEST(the_applications_messages_and_ours_keep_apart)
{
    static const char plan[] = "reproducible=ordered tile=48 prune=60";
    struct sparse a = model_problem("lap3d", 6);
    const struct digests expected = digests_of(&a, plan);
    struct starpu_conf conf;
    starpu_conf_init(&conf);
    conf.ncpus = 1;
    conf.ncuda = conf.nopencl = 0;
    assert_int_equal(starpu_mpi_init_conf(NULL, NULL, 0, MPI_COMM_WORLD, &conf), 0);
    pass_a_token(17);
    spica_factor *factor = factor_on(MPI_COMM_WORLD, &a, plan);
    assert_true(statistic(factor, "sent_mb") > 0);
    pass_a_token(18);
    const struct digests got = digests_on(MPI_COMM_WORLD, factor, &a);
    assert_true(same_digests(&got, &expected));
    spica_factor_free(factor);
    pass_a_token(19);
    spica_stop_workers();
    assert_int_equal(starpu_mpi_shutdown(), 0);
    sparse_free(&a);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_applications_messages_and_ours_keep_apart),
    };
    if (!mkdtemp(home))
        return 1;
    setenv("STARPU_HOME", home, 1);
    setenv("STARPU_SILENT", "1", 1);
    setenv("STARPU_WORKERS_NOBIND", "1", 1);
    ranks_begin(MPI_THREAD_SERIALIZED);
    const int failed = cmocka_run_group_tests(tests, NULL, NULL);
    remove_tree(home);
    return ranks_end(failed);
}
