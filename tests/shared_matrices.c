/* The public test matrices: their solutions, the inertia in their index, and their bits. */
#include "lib/io/read.h"
#include "tests/support/problems.h"

/* The costliest few are left out unless SPICA_TEST_ALL is set. */
static void check_solution(const char *name, const struct sparse *a, const char *inertia)
{
    spica_factor *factor = empty_factor_of(a, "");
    if (statistic(factor, "flops") > 1e11 && !getenv("SPICA_TEST_ALL")) {
        spica_factor_free(factor);
        return;
    }
    assert_true(refactor(factor, a) >= SPICA_OK);
    const double error = solve_error(factor, a);
    char found[100];
    snprintf(found, sizeof found, "%.0f,%.0f,%.0f", statistic(factor, "positive"),
             statistic(factor, "negative"), statistic(factor, "zero"));
    if (!(error <= 1e-14) || (strcmp(inertia, "open") != 0 && strcmp(inertia, found) != 0))
        STOP_TEST("%s: backward error %g, inertia %s for %s", name, error, found, inertia);
    spica_factor_free(factor);
}

/* The small matrices, or all if SPICA_TEST_ALL is set. */
static void check_bits(const char *name, const struct sparse *a, const char *inertia)
{
    (void)inertia;
    const char *const runs[] = {
        "ordered runtime=inline", "ordered runtime=starpu workers=3 scheduler=random",
        "extended runtime=starpu workers=2", "extended runtime=starpu workers=4 scheduler=random"};
    if (a->start[a->n] > 100000 && !getenv("SPICA_TEST_ALL"))
        return;
    struct digests first = {0};
    for (int r = 0; r < COUNT_OF(runs); r++) {
        char settings[100];
        snprintf(settings, sizeof settings, "reproducible=%s", runs[r]);
        const struct digests digests = digests_of(a, settings);
        if (r % 2 == 0)
            first = digests;
        else if (!same_digests(&first, &digests))
            STOP_TEST("%s has other bits with %s", name, settings);
    }
}

static void check_folder(const char *folder, void (*check)(const char *name, const struct sparse *a,
                                                           const char *inertia))
{
    FILE *index = fopen(test_data_path("matrices/INDEX.tsv"), "r");
    if (!index)
        STOP_TEST("cannot open the index");
    int checked = 0;
    char line[4000], name[200], inertia[100];
    while (fgets(line, sizeof line, index)) {
        if (sscanf(line, "%199s %*s %*s %99s", name, inertia) == 2 &&
            strstr(name, folder) == name) {
            char path[300];
            snprintf(path, sizeof path, "matrices/%s", name);
            struct sparse a;
            assert_ok(read_matrix(test_data_path(path), NULL, &a));
            check(name, &a, inertia);
            sparse_free(&a);
            checked++;
        }
    }
    fclose(index);
    assert_true(checked > 0);
}

TEST(definite_matrices)
{
    check_folder("spd/", check_solution);
}

TEST(indefinite_matrices)
{
    check_folder("indefinite/", check_solution);
}

TEST(reproducible_modes_give_one_result)
{
    check_folder("spd/", check_bits);
    check_folder("indefinite/", check_bits);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(definite_matrices),
        cmocka_unit_test(indefinite_matrices),
        cmocka_unit_test(reproducible_modes_give_one_result),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
