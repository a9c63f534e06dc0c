/* The public test matrices at the default options, against the inertia in their index. */
#include "lib/io/read.h"
#include "tests/support/problems.h"

static void check_matrix(const char *name, const char *inertia)
{
    char path[300];
    snprintf(path, sizeof path, "matrices/%s", name);
    struct sparse a;
    assert_ok(read_matrix(test_data_path(path), NULL, &a));
    spica_factor *factor = factor_of(&a, "");
    const double error = solve_error(factor, &a);
    char found[100];
    snprintf(found, sizeof found, "%.0f,%.0f,%.0f", statistic(factor, "positive"),
             statistic(factor, "negative"), statistic(factor, "zero"));
    if (!(error <= 1e-14) || (strcmp(inertia, "open") != 0 && strcmp(inertia, found) != 0))
        STOP_TEST("%s: backward error %g, inertia %s for %s", name, error, found, inertia);
    spica_factor_free(factor);
    sparse_free(&a);
}

static void check_folder(const char *folder)
{
    FILE *index = fopen(test_data_path("matrices/INDEX.tsv"), "r");
    if (!index)
        STOP_TEST("cannot open the index");
    int checked = 0;
    char line[4000], name[200], inertia[100];
    while (fgets(line, sizeof line, index)) {
        if (sscanf(line, "%199s %*s %*s %99s", name, inertia) == 2 &&
            strstr(name, folder) == name) {
            check_matrix(name, inertia);
            checked++;
        }
    }
    fclose(index);
    assert_true(checked > 0);
}

TEST(definite_matrices)
{
    check_folder("spd/");
}

TEST(indefinite_matrices)
{
    check_folder("indefinite/");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(definite_matrices),
        cmocka_unit_test(indefinite_matrices),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
