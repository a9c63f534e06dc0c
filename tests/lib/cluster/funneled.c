/* In an application that lets only its main thread call MPI. */
#include "tests/lib/cluster/ranks.h"

TEST(too_low_a_thread_level_is_refused)
{
    int level;
    MPI_Query_thread(&level);
    if (level >= MPI_THREAD_SERIALIZED)
        skip();
    const spica_matrix a = {.layout = SPICA_TRIPLETS};
    spica_analysis *analysis;
    assert_status(spica_mpi_analyse(MPI_COMM_WORLD, &a, NULL, &analysis), SPICA_ERROR_STATE);
    assert_message_has("MPI_THREAD_SERIALIZED");
    assert_null(analysis);
    assert_status(spica_mpi_solve_system(MPI_COMM_WORLD, &a, NULL, 0, NULL, NULL),
                  SPICA_ERROR_STATE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(too_low_a_thread_level_is_refused),
    };
    ranks_begin(MPI_THREAD_FUNNELED);
    return ranks_end(cmocka_run_group_tests(tests, NULL, NULL));
}
