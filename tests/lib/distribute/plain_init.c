/* In an application that has started MPI with no thought of threads. */
#include "tests/lib/distribute/ranks.h"

TEST(the_least_thread_level_will_do)
{
    static const char plan[] = "reproducible=ordered tile=24 prune=40";
    struct sparse a = model_problem("lap3d", 8);
    const struct digests expected = digests_of(&a, plan);
    spica_factor *factor = empty_factor_on(MPI_COMM_WORLD, &a, plan);
    assert_ok(refactor_on(MPI_COMM_WORLD, factor, &a));
    const struct digests got = digests_on(MPI_COMM_WORLD, factor, &a);
    assert_true(same_digests(&got, &expected));
    assert_true(statistic(factor, "sent_mb") > 0);
    spica_factor_free(factor);
    sparse_free(&a);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_least_thread_level_will_do),
    };
    ranks_begin(MPI_THREAD_SINGLE);
    return ranks_end(cmocka_run_group_tests(tests, NULL, NULL));
}
