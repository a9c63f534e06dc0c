/* The library as Ipopt loads it. The argument is the path of the link libhsl.so. */
#include "tests/support/test.h"

#include <dlfcn.h>

static const char *path;

static void *load(void)
{
    void *library = dlopen(path, RTLD_NOW);
    if (!library)
        STOP_TEST("%s", dlerror());
    return library;
}

TEST(it_shows_the_entry_points_and_neither_spica_nor_mpi)
{
    static const char *const shown[] = {
        "ma97_default_control_d", "ma97_analyse_d",  "ma97_factor_d",    "ma97_factor_solve_d",
        "ma97_solve_d",           "ma97_finalise_d", "ma97_free_akeep_d"};
    static const char *const hidden[] = {"spica_analyse", "symbolic_create", "MPI_Init"};
    void *library = load();
    for (size_t k = 0; k < sizeof shown / sizeof *shown; k++)
        assert_non_null(dlsym(library, shown[k]));
    for (size_t k = 0; k < sizeof hidden / sizeof *hidden; k++)
        assert_null(dlsym(library, hidden[k]));
    dlclose(library);
}

TEST(it_outlives_dlclose)
{
    assert_int_equal(dlclose(load()), 0);
    assert_non_null(dlopen(path, RTLD_NOW | RTLD_NOLOAD));
}

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    path = argv[1];
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_shows_the_entry_points_and_neither_spica_nor_mpi),
        cmocka_unit_test(it_outlives_dlclose),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
